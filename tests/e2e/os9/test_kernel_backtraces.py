"""Backtraces at every instruction of a system call."""

import pytest
from os9_systems import DISKS, boot_system, on_systems, run_to


@pytest.fixture
def system(request):
    return boot_system(request, request.param)


def backtraces_of_call(machine, pid, limit):
    """Steps through a process's call. Yields each backtrace, and whether it has the caller."""
    resumes_at = machine.call("cpu.get", pid=pid)["pc"]
    for _ in range(limit):
        frames = machine.call("stack.backtrace")["frames"]
        if not frames[0]["kernel"] and frames[0]["pc"] == resumes_at:
            return
        own = [frame["pc"] for frame in frames if frame["space"] == f"pid:{pid}"]
        yield frames, own[:1] == [resumes_at]
        machine.call("exec.step")


def run_into_call(builtin, client):
    """Stops the built-in kernel as it begins to serve a call. Returns the caller's ID."""
    pid = run_to(builtin, "syscall", "writln", typing="echo hi")["pid"]
    client(builtin, "break jump_to_call", "run 1")
    return pid


def test_the_caller_is_found_while_another_process_is_current(builtin, client):
    pid = run_into_call(builtin, client)
    before = builtin.call("stack.backtrace")["frames"]
    assert before[0]["kernel"] and before[-1]["space"] == f"pid:{pid}"
    system_process = builtin.call("memory.read", address="D.SysPrc", length=2)["data"]
    builtin.call("memory.write", address="D.Proc", data=system_process)
    assert builtin.call("stack.backtrace")["frames"] == before
    assert builtin.call("stack.backtrace", pid=pid)["frames"] == before


def test_frames_that_cannot_be_found_are_marked(builtin, client):
    run_into_call(builtin, client)
    assert "missing" not in client(builtin, "bt")
    builtin.call("memory.write", address=0x5C0, data="20FE")
    s = builtin.call("cpu.get")["s"] - 100
    builtin.call("memory.write", address=s, data="00" * 100)
    builtin.call("cpu.set", pc=0x5C0, s=s)
    frames = builtin.call("stack.backtrace")["frames"]
    assert [frame["kernel"] for frame in frames if frame.get("follows_gap")] == [False]
    assert "(frames are missing above)" in client(builtin, "bt")


@on_systems(*DISKS)
def test_the_caller_of_open_is_there_at_each_instruction(system):
    run_to(system, "start", "list", typing="list /term")
    pid = run_to(system, "syscall", "open")["pid"]
    found = [has_caller for _, has_caller in backtraces_of_call(system, pid, 1500)]
    assert len(found) > 500 and all(found)


@on_systems("nos9-l2-6809.dsk", "nos9-l2-6309.dsk")
def test_grfdrv_leads_back_to_its_caller(system, client):
    pid = run_to(system, "syscall", "writln", typing="echo hi")["pid"]
    entry = system.call("expr.evaluate", expression="[GrfDrv+9]")["value"]
    client(system, f"break GrfDrv+{entry}")
    assert system.call("exec.run", seconds=1)["reason"] == "breakpoint"
    seen = 0
    for frames, has_caller in backtraces_of_call(system, pid, 200):
        modules = [frame.get("module", "").lower() for frame in frames]
        if "grfdrv" in modules:
            seen += 1
            assert has_caller and {"scf", "ioman"} <= set(modules)
    assert seen > 20
