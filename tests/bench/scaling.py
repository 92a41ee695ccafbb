"""What ten times as much of something costs: a whole daemon's CPU time and peak memory."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack

from measure import HERE, Bench, Daemon, connect, cpu_seconds, peak_megabytes


def use_breakpoints(bench: Bench, daemon: Daemon, count: int) -> None:
    ids = [daemon.call("break.add", address=0x8000 + 3 * i)["id"] for i in range(count)]
    daemon.call("exec.run", seconds=1)
    for number in ids:
        daemon.call("break.remove", id=number)
    daemon.take_events()


def use_symbols(bench: Bench, daemon: Daemon, count: int) -> None:
    """Loads an lwasm listing with a label on each line, and looks up some of them."""
    with (bench.folder / "many.lst").open("w") as listing:
        for i in range(count):
            place = f"({'many.asm':>17}):{i + 1:05d}"
            listing.write(f"{i:04X} {'12':16} {place}         label{i} nop\n")
    daemon.call("symbols.load", path="many.lst")
    for i in range(0, count, 50):
        daemon.call("code.disassemble", address=f"label{i}", count=1)


def use_clients(bench: Bench, daemon: Daemon, count: int) -> None:
    with ExitStack() as stack:
        clients = [stack.enter_context(connect(daemon.address)) for _ in range(count)]
        for _ in range(50):
            daemon.call("exec.step")
            for client in clients:
                client.call("cpu.get")


def use_history(bench: Bench, daemon: Daemon, seconds: int) -> None:
    end = daemon.call("exec.run", seconds=seconds)["cycles"]
    daemon.call("history.goto", cycles=end // 2)


def measure(bench: Bench, name: str, use: Callable[[Bench, Daemon, int], None], few: int) -> None:
    megabytes = {}

    def trial(count: int) -> float:
        with bench.start("--machine", "coco3", HERE / "sieve.asm") as daemon:
            use(bench, daemon, count)
            megabytes[count] = peak_megabytes(daemon)
            return cpu_seconds(daemon)

    small, large = bench.best(lambda: trial(few), lambda: trial(10 * few))
    bench.show(f"{10 * few} {name} beside {few}: time", large / small, "x", most=10)
    bench.show("  memory", megabytes[10 * few] / megabytes[few], "x", most=10)


def run(bench: Bench) -> None:
    measure(bench, "breakpoints", use_breakpoints, 1000)
    measure(bench, "symbols", use_symbols, 6000)
    measure(bench, "clients", use_clients, 10)
    measure(bench, "seconds of history", use_history, 30)
