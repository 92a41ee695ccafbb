"""Starts and drives BASIC from the real ROMs."""

MACHINES = ["dragon32", "dragon64", "coco2", "coco3"]


def start_basic(start, media, *arguments):
    machine = start("--rom-dir", media(), *arguments)
    machine.run_until_screen("OK", 10)
    return machine


def enter(machine, text, seconds=120):
    """Types lines, runs until BASIC has done them all, and returns the screen's lines."""
    machine.call("input.type", text=f"{text}\n?9876+1\n")
    machine.run_until_screen("9877", seconds)
    machine.call("exec.run", seconds=0.2)
    lines = [line.strip() for line in machine.screen().split("\n")]
    machine.call("input.type", text="CLS\n")
    machine.call("exec.run", seconds=1)
    return lines


def run_program(machine, *lines, seconds):
    """Types a program that never ends, and runs it for a while."""
    enter(machine, "\n".join(["NEW", *lines]))
    machine.call("input.type", text="RUN\n")
    machine.call("exec.run", seconds=seconds)
