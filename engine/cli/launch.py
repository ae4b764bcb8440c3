"""Starts the dashboard."""

import signal
import socket
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.installation.resources import shipped
from engine.model.errors import InputError
from engine.runs.machine import Machine, set_machine

LOOPBACK = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)


def serve(host: str, port: int | None, machine: Machine, *, shared: bool = False) -> None:
    """Run the dashboard until it is interrupted. Without a port it takes the first free one from 8501."""
    local = host in (LOOPBACK, "localhost", "::1")
    set_machine(machine := replace(machine, takes_maps=local and not shared and machine.network is None))
    port = _free_port(host, [port] if port else _USUAL_PORTS)
    if machine.takes_maps:
        from engine.runs.own_map import load_again

        load_again(partial(print, file=sys.stderr))
    from click import Abort
    from streamlit.web.cli import main as streamlit

    options = [f"--server.address={host}", f"--server.port={port}"]
    if local:
        from engine.cli.welcome import welcome

        options.append("--server.headless=true")  # The welcome opens the browser.
        welcome(host, port)
    else:
        print(f"Anyone who can reach {host} can use the dashboard: it has no sign-in.", file=sys.stderr)
        # Without an address to show, Streamlit asks an outside service for this machine's.
        options.append(f"--browser.serverAddress={socket.gethostname() if host in ('0.0.0.0', '::') else host}")
    # The server stops on either signal and then raises it again. Both must end as Ctrl-C does, so that saves finish.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(Abort):
        streamlit(["run", str(shipped("app.py")), *options], standalone_mode=False)


def _free_port(host: str, ports: Sequence[int]) -> int:
    for port in ports:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except OSError as error:
            fault = error.strerror
        else:
            return port
    raise InputError(f"The dashboard cannot listen there: {fault}. Try another --port or --host.")
