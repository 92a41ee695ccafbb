"""The compiled samples of tests/data/c, and short cuts for debugging them."""

import shutil
from pathlib import Path

import pytest

SAMPLES = Path(__file__).resolve().parents[1] / "data" / "c"

# The same sources, built in three ways. The OS-9 module runs on the built-in system.
DEMOS = ["cmoc/demo.bin", "cmoc/os9/demo", "gcc6809/demo.bin"]
on_demos = pytest.mark.parametrize("demo", DEMOS)

# The demo's globals when area() is called.
GLOBALS = {
    "table": ("int [4]", "{0, 0, 0, 0}"),
    "guard": ("int", "1234"),
    "total": ("int", "26"),
    "tiny": ("signed char", "-3 '\\375'"),
    "big": ("long", "100000"),
    "first": (
        "Shape", "{name = \"box\\000\\000\", at = {x = 3, y = -4}, flags = 1 '\\001', next = 0x0}"
    ),
    "grid": ("int [2][3]", "{{0, 0, 0}, {0, 0, 0}}"),
    "mode": ("enum kind", "BOX"),
    "count": ("int", "100"),
}


def copy_sample(tmp_path, name):
    """Copies all the samples, and returns the daemon's arguments for one of them."""
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    return [name] if "os9" in name else ["--machine", "bare", name]


def run_to(machine, place, **options):
    """Runs until a breakpoint fires, and removes it."""
    machine.call("break.add", address=place, once=True, **options)
    stop = machine.call("exec.run", seconds=120)
    assert stop["reason"] == "breakpoint" and "detail" not in stop, stop
    return stop


def place_of(row):
    """FILE:LINE, for a stop or a frame."""
    return f"{Path(row['file']).name}:{row['line']}"
