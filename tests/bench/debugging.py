"""What history, breakpoints and traces cost, on the CPU-bound loop."""

from __future__ import annotations

import itertools
import os
import random
import statistics
from collections.abc import Iterator
from functools import partial

from measure import Bench, Daemon, Failure, cost, cost_of_a_second, cpu_seconds

BREAKPOINTS = 1000
WATCHPOINTS = 100
TRACE_SECONDS = 2
PAIRS_IN_A_ROUND = 10


def slowdown(bench: Bench, plain: Daemon, burdened: Daemon) -> float:
    """The share of flat-out speed that is lost, in per cent.

    A shared host's speed swings by more than this, from moment to moment and from core to core.
    So the two run back to back on one core, and the median pair counts.
    """
    core = min(os.sched_getaffinity(0))
    for daemon in (plain, burdened):
        os.sched_setaffinity(daemon.process.pid, {core})
    pairs = range(PAIRS_IN_A_ROUND * bench.rounds)
    speeds = [cost_of_a_second(plain, 20) / cost_of_a_second(burdened, 20) for _ in pairs]
    return 100 * (1 - statistics.median(speeds))


def measure_history(bench: Bench) -> None:
    with bench.start_busy() as plain, bench.start_busy() as recording:
        plain.call("history.budget", megabytes=0)
        bench.show("history", slowdown(bench, plain, recording), "% slower", most=15)


def measure_reverse_step(bench: Bench) -> None:
    with bench.start_busy() as daemon:
        daemon.call("exec.run", seconds=240)
        start = daemon.call("machine.status")["cycles"]
        half_second = min(cost_of_a_second(daemon, 10) for _ in range(6)) / 2
        end = daemon.call("machine.status")["cycles"]

        def step_back_from(cycle: int) -> float:
            daemon.call("history.goto", cycles=cycle)
            return cost(daemon, "exec.step", reverse=True)

        cycles = random.Random(6809).sample(range(start, end), 50)
        slowest = max(bench.best(*(partial(step_back_from, cycle) for cycle in cycles)))
        bench.show("reverse step, slowest of 50 in the last minute", slowest * 1000, "ms")
        bench.show("  beside 0.5 s forward", slowest / half_second, "x", most=1)


def unused_neighbours(daemon: Daemon, kind: str, field: str) -> Iterator[int]:
    """Addresses that the loop leaves alone, nearest first to those that it uses."""
    daemon.call("trace.start", kinds=[kind], stream=True)
    daemon.call("exec.run", seconds=0.2)
    daemon.call("trace.remove")
    events = daemon.take_events("trace.records")
    used = {record[field] for event in events for record in event.params["records"]}
    seen = set(used)
    for distance in range(1, 0x10000):
        for address in sorted({(near + distance) & 0xFFFF for near in used} - seen):
            seen.add(address)
            yield address


def set_silent_traps(daemon: Daemon, seconds: float) -> None:
    """Sets the traps among the hottest code and data. Any that would fire is moved."""
    places = {
        "exec": unused_neighbours(daemon, "instruction", "pc"),
        "access": unused_neighbours(daemon, "memory", "address"),
    }
    wanted = [("exec", at) for at in itertools.islice(places["exec"], BREAKPOINTS)]
    wanted += [("access", at) for at in itertools.islice(places["access"], WATCHPOINTS)]
    kinds = {daemon.call("break.add", kind=kind, address=at)["id"]: kind for kind, at in wanted}

    # A rehearsal of the time to be measured, which a snapshot then takes back.
    daemon.call("state.save", path="rehearsal.state")
    while True:
        stop = daemon.call("exec.run", seconds=seconds)
        daemon.call("state.load", path="rehearsal.state")
        if stop["reason"] == "limit":
            return
        kind = kinds.pop(stop["breakpoint"])
        daemon.call("break.remove", id=stop["breakpoint"])
        kinds[daemon.call("break.add", kind=kind, address=next(places[kind]))["id"]] = kind


def measure_traps(bench: Bench) -> None:
    with bench.start_busy() as plain, bench.start_busy() as trapped:
        set_silent_traps(trapped, 20 * PAIRS_IN_A_ROUND * bench.rounds + 1)
        name = f"{BREAKPOINTS} breakpoints and {WATCHPOINTS} watchpoints"
        bench.show(name, slowdown(bench, plain, trapped), "% slower", most=10)


def cost_of_tracing(bench: Bench, daemon: Daemon, path: str) -> float:
    before = cpu_seconds(daemon)
    daemon.call("trace.start", path=path)
    daemon.call("exec.run", seconds=TRACE_SECONDS)
    status = daemon.call("trace.stop")
    taken = cpu_seconds(daemon) - before
    (bench.folder / path).unlink()
    if status["reason"] != "stopped":
        raise Failure(f"the trace ended early: {status}")
    return taken / TRACE_SECONDS


def measure_traces(bench: Bench) -> None:
    with bench.start_busy() as daemon:
        for name, path in (("text", "trace.txt"), ("JSON lines", "trace.jsonl")):
            (taken,) = bench.best(partial(cost_of_tracing, bench, daemon, path))
            bench.show(f"every instruction to a file, as {name}", 1 / taken, "x real time", least=5)
        daemon.call("profile.start")
        (taken,) = bench.best(partial(cost_of_a_second, daemon, 10))
        bench.show("profiling", 1 / taken, "x real time")


def run(bench: Bench) -> None:
    measure_history(bench)
    measure_reverse_step(bench)
    measure_traps(bench)
    measure_traces(bench)
