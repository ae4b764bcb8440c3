import threading
import time
from types import SimpleNamespace

from engine.model.errors import InputError
from engine.runs.background import Registry, Run, RunQueue


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def until(release):
    def work(monitor):
        while not release.wait(0.005):
            monitor.pulse()
        return "finished"

    return work


def test_runs_wait_their_turn_in_the_order_of_arrival():
    queue, release, order = RunQueue(), threading.Event(), []
    first = queue.submit(until(release))
    later = [queue.submit(lambda _, name=name: order.append(name)) for name in "ab"]
    wait_for(lambda: first.status == "running")
    assert [(run.status, queue.ahead_of(run)) for run in later] == [("queued", 1), ("queued", 2)]
    release.set()
    wait_for(lambda: not later[1].active)
    assert (first.result, order) == ("finished", ["a", "b"])


def test_a_waiting_run_is_cancelled_at_once_and_never_starts():
    queue, release, started = RunQueue(), threading.Event(), []
    queue.submit(until(release))
    cancelled, last = queue.submit(started.append), queue.submit(lambda _: 1)
    queue.cancel(cancelled)
    assert cancelled.status == "cancelled"
    release.set()
    wait_for(lambda: not last.active)
    assert not started


def test_cancelling_everything_ends_running_and_waiting_runs_without_a_result():
    queue = RunQueue()
    runs = [queue.submit(until(threading.Event())) for _ in range(2)]
    queue.cancel_all()
    wait_for(lambda: not any(run.active for run in runs))
    assert [(run.status, run.result) for run in runs] == [("cancelled", None)] * 2


def test_a_failure_is_told_in_plain_words_and_the_queue_goes_on(caplog):
    def refuse(_):
        raise InputError("Add a rep.")

    queue = RunQueue()
    refused, broken, fine = queue.submit(refuse), queue.submit(lambda _: 1 / 0), queue.submit(lambda _: 7)
    wait_for(lambda: not fine.active)
    assert (refused.status, refused.error, broken.status, fine.result) == ("failed", "Add a rep.", "failed", 7)
    assert "ZeroDivisionError" in caplog.text
    assert "ZeroDivisionError" not in broken.error


def test_time_left_ignores_a_slow_start():
    now = SimpleNamespace(seconds=0)
    run = Run(lambda _: None, clock=lambda: now.seconds)
    estimates = []
    for now.seconds, run.monitor.progress in ((30, 0), (60, 0.25), (70, 0.5)):
        estimates.append(run.seconds_left())
    assert estimates == [None, None, 20]


def owner(busy=False, empty=False):
    return SimpleNamespace(busy=busy, empty=empty)


def test_each_key_finds_its_own_owner_again():
    registry = Registry(most=5, idle_seconds=100)
    mine, yours = registry.visit("mine", owner), registry.visit("yours", owner)
    assert registry.visit("mine", owner) is mine is not yours


def test_idle_owners_are_forgotten_unless_busy():
    now = SimpleNamespace(seconds=0)
    registry = Registry(most=5, idle_seconds=100, clock=lambda: now.seconds)
    idle, busy = registry.visit("idle", owner), registry.visit("busy", lambda: owner(busy=True))
    now.seconds = 101
    assert registry.visit("busy", owner) is busy
    assert registry.visit("idle", owner) is not idle


def test_a_full_registry_forgets_the_owner_seen_longest_ago():
    registry = Registry(most=2, idle_seconds=100)
    first = {key: registry.visit(key, owner) for key in "abac"}
    assert registry.visit("a", owner) is first["a"]
    assert registry.visit("b", owner) is not first["b"]


def test_owners_who_are_at_work_do_not_push_each_other_out():
    now = SimpleNamespace(seconds=0)
    registry = Registry(most=1, idle_seconds=100, grace_seconds=10, clock=lambda: now.seconds)
    first = {key: registry.visit(key, owner) for key in "ab"}
    assert registry.visit("a", owner) is first["a"]
    now.seconds = 11
    registry.visit("a", owner)
    assert registry.visit("b", owner) is not first["b"]


def test_passers_by_push_nobody_out():
    registry = Registry(most=1, idle_seconds=100)
    planner = registry.visit("planner", owner)
    for key in "abc":
        registry.visit(key, lambda: owner(empty=True))
    assert registry.visit("planner", owner) is planner


def test_a_cancelled_run_whose_workers_are_gone_has_not_failed(caplog):
    def work(monitor):
        monitor.cancel()
        raise RuntimeError("cannot schedule new futures after interpreter shutdown")

    run = Run(work)
    run.execute()
    assert (run.status, run.error, caplog.records) == ("cancelled", "", [])
