"""Flat-out speed with history on, beside XRoar's."""

from __future__ import annotations

import os
import shutil
import subprocess
from functools import partial

from measure import (
    BASIC_LOOP,
    BASIC_ROMS,
    Bench,
    Failure,
    cost_of_a_second,
    cpu_seconds,
    peak_megabytes,
)

DISK = "nos9-l2-6809.dsk"
DISK_ROMS = ["coco3.rom", "disk11.rom"]
LOOP_STARTED = 5  # seconds: by then XRoar has typed the program and started it
LOOP_SECONDS = 20


def run_xroar(bench: Bench, seconds: float, *arguments: str) -> float:
    """XRoar's CPU time for that many emulated seconds, with no display, sound or pacing."""
    command = [str(bench.xroar), "-ui", "null", "-ao", "null", "-no-ratelimit"]
    command += ["-rompath", str(bench.media), *arguments, "-timeout", f"{seconds:.3f}"]
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=bench.folder, stdin=quiet, stdout=quiet, stderr=quiet)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise Failure(f"this failed: {' '.join(command)}")
    return float(usage.ru_utime + usage.ru_stime)


def compare(bench: Bench, name: str, ours: float, theirs: float | None, least: float) -> None:
    bench.show(name, 1 / ours, "x real time")
    if theirs is None:
        bench.skip("  beside XRoar", "$XROAR and $DRAIG_MEDIA")
    else:
        bench.show("  XRoar", 1 / theirs, "x real time")
        bench.show("  beside XRoar", theirs / ours, "x", least=least)


def measure_loop(bench: Bench, machine: str) -> None:
    options = ["-machine", machine, "-no-machine-cart", "-type", BASIC_LOOP.replace("\n", "\\r")]
    theirs = None
    with bench.start_busy(machine) as daemon:
        trial = partial(cost_of_a_second, daemon)
        if bench.xroar and bench.has_media(*BASIC_ROMS[machine]):
            ours, start, whole = bench.best(
                trial,
                partial(run_xroar, bench, LOOP_STARTED, *options),
                partial(run_xroar, bench, LOOP_STARTED + LOOP_SECONDS, *options),
            )
            theirs = (whole - start) / LOOP_SECONDS
        else:
            (ours,) = bench.best(trial)
    compare(bench, bench.load_name(machine), ours, theirs, 15)


class Boot:
    """NitrOS-9 Level 2, from power-on until it asks for the time."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.disk = str(shutil.copyfile(f"{bench.media}/{DISK}", bench.folder / DISK))
        self.seconds = 0.0
        self.megabytes = 0.0

    def ours(self) -> float:
        with self.bench.start("--rom-dir", str(self.bench.media), self.disk) as daemon:
            before = cpu_seconds(daemon)
            if daemon.call("exec.run", until_output="Time ?", seconds=120)["reason"] != "text":
                raise Failure(f"{DISK} did not boot")
            taken = cpu_seconds(daemon) - before
            self.seconds = daemon.call("machine.status")["seconds"]
            self.megabytes = peak_megabytes(daemon)
        return taken

    def theirs(self, share: float) -> float:
        options = ["-machine", "coco3", "-machine-cart", "rsdos", "-no-disk-write-back"]
        options += ["-load-fd0", self.disk, "-type", "DOS\\r"]
        return run_xroar(self.bench, max(self.seconds * share, 0.001), *options)


def measure_boot(bench: Bench) -> None:
    name = "coco3, NitrOS-9 Level 2 boot"
    if not bench.has_media(DISK):
        bench.skip(name, f"{DISK} in $DRAIG_MEDIA")
        with bench.start() as daemon:
            daemon.call("exec.run", seconds=30)
            bench.show("peak resident, built-in system", peak_megabytes(daemon), "MB", most=16)
        return
    boot = Boot(bench)
    theirs = None
    if bench.xroar and bench.has_media(*DISK_ROMS):
        ours, start, whole = bench.best(boot.ours, partial(boot.theirs, 0), partial(boot.theirs, 1))
        theirs = (whole - start) / boot.seconds
    else:
        (ours,) = bench.best(boot.ours)
    compare(bench, f"{name} ({boot.seconds:.0f} s)", ours / boot.seconds, theirs, 10)
    bench.show("  peak resident", boot.megabytes, "MB", most=16)


def run(bench: Bench) -> None:
    measure_loop(bench, "dragon64")
    measure_loop(bench, "coco3")
    measure_boot(bench)
