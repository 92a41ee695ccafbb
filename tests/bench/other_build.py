"""Flat-out speed beside another build of Draig, such as the last release."""

from __future__ import annotations

import dataclasses
import statistics

from debugging import PAIRS_IN_A_ROUND, slowdown
from measure import Bench
from speed import DISK, Boot


def measure_loop(bench: Bench, other: Bench, machine: str) -> None:
    """One daemon can be a few per cent faster than its twin, so many pairs are started."""
    one_round = dataclasses.replace(bench, rounds=1)
    figures = []
    for _ in range(3 * bench.rounds):
        with other.start_busy(machine) as theirs, bench.start_busy(machine) as ours:
            figures.append(slowdown(one_round, theirs, ours))
    bench.show(bench.load_name(machine), statistics.median(figures), "% slower", most=5)


def measure_boot(bench: Bench, other: Bench) -> None:
    name = "coco3, NitrOS-9 Level 2 boot"
    if not bench.has_media(DISK):
        bench.skip(name, f"{DISK} in $DRAIG_MEDIA")
        return
    ours, theirs = Boot(bench), Boot(other)
    speeds = [theirs.ours() / ours.ours() for _ in range(PAIRS_IN_A_ROUND * bench.rounds)]
    bench.show(name, 100 * (1 - statistics.median(speeds)), "% slower", most=5)


def run(bench: Bench) -> None:
    if not bench.other_build:
        bench.skip("speed beside another build", "--beside FOLDER")
        return
    other = dataclasses.replace(bench, build=bench.other_build)
    for machine in ("dragon64", "coco3"):
        measure_loop(bench, other, machine)
    measure_boot(bench, other)
