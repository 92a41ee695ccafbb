"""What the benchmarks share: daemons, their CPU time and memory, loads, and the report."""

from __future__ import annotations

import ctypes
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
sys.path.insert(0, str(ROOT / "client" / "python"))

import draig  # noqa: E402

Daemon = draig.Daemon
connect = draig.connect

BASIC_LOOP = "10 A=A+1:B=SQR(A):GOTO 10\nRUN\n"
BASIC_ROMS = {"dragon64": ["d64_1.rom", "d64_2.rom"], "coco3": ["coco3.rom"]}


class Failure(Exception):
    """The guest did not do what the benchmark needs, so a figure would mean nothing."""


@dataclass
class Bench:
    folder: Path  # the daemons' working directory and home
    media: Path | None
    xroar: str | None
    rounds: int
    build: Path  # the folder that holds draigd
    other_build: Path | None
    misses: int = 0

    def has_media(self, *names: str) -> bool:
        return self.media is not None and all((self.media / name).exists() for name in names)

    def start(self, *arguments: str | Path) -> Daemon:
        program = self.build / "draigd"
        return draig.start("--paused", *arguments, executable=program, cwd=self.folder, timeout=600)

    def load_name(self, machine: str) -> str:
        return f"{machine}, " + ("BASIC loop" if self.has_media(*BASIC_ROMS[machine]) else "sieve")

    def start_busy(self, machine: str = "coco3") -> Daemon:
        """A machine that is paused in a CPU-bound loop: BASIC's if its ROMs are at hand."""
        if self.media and self.has_media(*BASIC_ROMS[machine]):
            roms = self.folder / f"{machine}-roms"  # without a DOS, as XRoar is given none
            if not roms.exists():
                roms.mkdir()
                for name in BASIC_ROMS[machine]:
                    (roms / name).write_bytes((self.media / name).read_bytes())
            daemon = self.start("--machine", machine, "--rom-dir", roms)
            daemon.call("exec.run", seconds=3)
            daemon.call("input.type", text=BASIC_LOOP)
            daemon.call("exec.run", seconds=10)
            if not daemon.screen().rstrip().endswith("RUN"):
                raise Failure(f"BASIC is not in the loop:\n{daemon.screen()}")
        else:
            daemon = self.start("--machine", machine, HERE / "sieve.asm")
            daemon.call("exec.run", seconds=1)
        return daemon

    def best(self, *trials: Callable[[], float]) -> list[float]:
        """The least cost of each trial. They take turns, so that a busy spell hits them alike."""
        results = [[trial() for trial in trials] for _ in range(self.rounds)]
        return [min(costs) for costs in zip(*results)]

    def show(
        self,
        name: str,
        value: float,
        unit: str,
        *,
        least: float | None = None,
        most: float | None = None,
    ) -> None:
        target = ""
        if least is not None or most is not None:
            met = (least is None or value >= least) and (most is None or value <= most)
            self.misses += not met
            target = f"at least {least:g}" if least is not None else f"at most {most:g}"
            target = f"{target:13} {'ok' if met else 'MISSED'}"
        digits = 0 if value >= 100 else 1 if value >= 10 else 2
        print(f"  {name:48} {value:7.{digits}f} {unit:12} {target}".rstrip(), flush=True)

    def skip(self, name: str, needs: str) -> None:
        print(f"  {name:48} skipped: needs {needs}", flush=True)


def cpu_seconds(daemon: Daemon) -> float:
    """User and system time since the daemon started."""
    clock = ctypes.c_int()
    if ctypes.CDLL(None).clock_getcpuclockid(daemon.process.pid, ctypes.byref(clock)):
        raise Failure("the daemon's CPU clock cannot be read")
    return time.clock_gettime(clock.value)


def peak_megabytes(daemon: Daemon) -> float:
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def cost(daemon: Daemon, method: str, **params: object) -> float:
    """The daemon's CPU time for one call."""
    before = cpu_seconds(daemon)
    daemon.call(method, **params)
    return cpu_seconds(daemon) - before


def cost_of_a_second(daemon: Daemon, seconds: float = 100) -> float:
    """CPU time for each emulated second, running flat out."""
    before = cpu_seconds(daemon)
    stop = daemon.call("exec.run", seconds=seconds)
    if stop["reason"] != "limit":
        raise Failure(f"the run ended early: {stop}")
    return (cpu_seconds(daemon) - before) / seconds
