"""Code in the system's own map that overwrites its globals, overflows its stack or panics."""

import pytest
from os9_systems import DISKS, boot_system, on_systems, run_to

ALL = ["builtin", *DISKS]


@pytest.fixture
def system(request):
    return boot_system(request, request.param)


def address_of(machine, name):
    rows = machine.call("os9.globals")["globals"]
    return next(row["address"] for row in rows if row["name"] == name)


def run_in_kernel(machine, code):
    """Makes the kernel run some code, in a system call of `echo`. Returns its address."""
    run_to(machine, "syscall", "writln", typing="echo hi")
    machine.call("exec.step", count=120)
    while not is_in_system_map(machine):
        machine.call("exec.step")
    pc = machine.call("cpu.get")["pc"]
    scratch = address_of(machine, "D.ModDir")
    start = int(machine.call("memory.read", address=scratch, length=2)["data"], 16)
    place = start - 0x20 if machine.call("os9.status")["level"] == 1 else 0x5C0
    machine.call("memory.write", address=place, data=f"3401{code}35017E{pc:04X}")
    machine.call("cpu.set", pc=place)
    return place + 2


def is_in_system_map(machine):
    here, system = (
        machine.call("memory.read", address=0x20, length=64, space=space)["data"]
        for space in ("cpu", "system")
    )
    return here == system


@on_systems(*ALL)
@pytest.mark.parametrize("name", ["D.ModDir", "D.Init"])
def test_a_wild_write_to_a_global_is_reported_with_its_writer(system, client, name):
    layout = system.call("os9.status")["layout"]
    modules = [module["name"] for module in system.call("os9.modules")["modules"]]
    pc = run_in_kernel(system, f"7F{address_of(system, name):04X}")
    detail = run_to(system, "kernel")["detail"]
    assert detail.startswith(f"the instruction at ${pc:04X}")
    assert f"has damaged the kernel's tables: {name} is $00" in detail

    system.call("exec.step", count=2)
    assert system.call("os9.status")["layout"] == layout
    listed = system.call("os9.modules")
    assert set(modules) <= {module["name"] for module in listed["modules"]}
    assert not listed["mid_change"] and f"damaged: {name} is $00" in listed["warning"]
    assert listed["writer"].startswith("It was written by `clr")
    assert f"${pc:04X}" in listed["writer"]
    text = client(system, "procs")
    assert "Shell" in text and listed["writer"] in text


def test_damage_is_found_in_a_snapshot_too(builtin):
    builtin.call("memory.write", address="D.PrcDBT", data="77")
    assert builtin.call("os9.processes")["writer"].startswith("The debugger wrote it")
    builtin.call("state.save", path="damaged")
    builtin.call("state.load", path="damaged")
    listed = builtin.call("os9.processes")
    assert "D.PrcDBT is $7700 instead of $0500" in listed["warning"]
    assert "Shell" in [process.get("module") for process in listed["processes"]]


@on_systems(*ALL)
def test_a_system_stack_that_overflows_is_a_crash(system):
    pc = run_in_kernel(system, "347620FC")  # pshs d,x,y,u for ever
    victim = "data area" if system.call("os9.status")["level"] == 1 else "process descriptor"
    detail = run_to(system, "crash")["detail"]
    assert detail.startswith(f"the system stack has overrun the {victim} of process ")
    assert f"after ${pc:04X}" in detail


@on_systems("builtin", "nos9-l2-6809.dsk")
def test_a_jump_to_the_crash_vector_is_a_panic(system):
    run_in_kernel(system, "C6CF0E6B")  # ldb #E$MemFul, jmp <D.Crash
    detail = run_to(system, "crash")["detail"]
    assert detail == "the kernel has panicked, and B holds 207 (E$MemFul)"
