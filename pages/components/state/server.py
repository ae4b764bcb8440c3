"""What all visitors share."""

import atexit
import threading
from typing import Any

import streamlit as st

from engine.planning import warm_up
from engine.runs.background import Registry, Run, RunQueue
from engine.runs.machine import machine


class Server:
    """The queue, the workers, and the registry that keeps visitors apart. It forgets only what is on disk."""

    def __init__(self) -> None:
        self.queue = RunQueue()
        self.lookups = RunQueue(at_once=4)
        """Searches for addresses wait for the geocoder, not for the processor."""
        self.map_run: Run[None] | None = None
        """The latest preparing of a map file that was chosen on a page."""
        self.trials = RunQueue()
        """The short runs behind "Does the work fit?" do not wait for anybody's long one."""
        self.workers = machine().workers()
        self.workspaces: Registry[Any] = Registry(most=8, idle_seconds=4 * 3600, grace_seconds=600)
        self.compiling = threading.Thread(target=warm_up, name="warm-up", daemon=True)
        self.compiling.start()
        # Python waits for thread pools before it calls `atexit` hooks, so a run would hold up Ctrl+C.
        # The earlier hook is private. Without it, Ctrl+C still works, but waits for the simulations under way.
        for queue in (self.queue, self.trials):
            getattr(threading, "_register_atexit", atexit.register)(queue.cancel_all)


@st.cache_resource(show_spinner=False)
def server() -> Server:
    return Server()
