"""Breakpoints in modules that run before the kernel has a directory, and boots that fail."""

import listings
import pytest
from os9_systems import DISKS, run_to

KERNELS = {
    "nitros9-l2": "Krn",
    "nitros9-l1": "Krn",
    "microware-l1": "OS9",
    "dragon128-l2": "OS9p1",
}
LOADER = listings.module(
    "Loader", ("start ldb #3", "C603"), ("again decb", "5A"), (" bne again", "26FD"), (" rts", "39")
)
START = 13 + len("Loader")


@pytest.fixture
def cold(request, start, media):
    """A real system that has not begun to boot."""
    roms = ["--machine", "dragon128", "--rom-dir", media()] if "beta" in request.param else []
    machine = start(media(request.param), *roms)
    machine.kernel = KERNELS[DISKS[request.param]]
    return machine


@pytest.fixture
def loader(bare, tmp_path):
    """A machine with no kernel, which calls one copy of a module and then another."""
    listings.write(tmp_path / "loader.asm", LOADER.text)
    listings.write(tmp_path / "loader.lst", LOADER.listing("loader.asm"))
    bare.call("symbols.load", path="loader.lst")
    for address in (0x2600, 0xED00):
        bare.call("memory.write", address=address, data=LOADER.code.hex())
    calls = f"BD{0x2600 + START:04X} BD{0xED00 + START:04X} 20FE".replace(" ", "")
    bare.call("memory.write", address=0x1000, data=calls)
    bare.call("cpu.set", pc=0x1000, s=0x800)
    return bare


def test_a_breakpoint_fires_in_each_copy_of_an_unlisted_module(loader, client):
    client(loader, "break Loader:start")
    for address in (0x2600, 0xED00):
        stop = loader.call("exec.run", seconds=0.1)
        assert (stop["reason"], stop["pc"]) == ("breakpoint", address + START)
        frame = loader.call("stack.backtrace")["frames"][0]
        assert (frame["module"], frame["line"], frame["symbol"]) == ("Loader", 3, "start")
        assert loader.call("expr.evaluate", expression="again")["value"] == address + START + 2
    assert loader.call("exec.run", seconds=0.1)["reason"] == "limit"
    assert f"${0xED00 + START:04X} <start>" in client(loader, "reverse-continue")


def test_another_module_does_not_fire_it(loader, client):
    client(loader, f"break Other+{START}")
    assert loader.call("exec.run", seconds=0.1)["reason"] == "limit"


def test_gdb_shows_the_source_of_an_unlisted_module(loader, client, gdb):
    client(loader, "break Loader:again", "run 0.1")
    assert "loader.asm:4" in gdb(loader, "bt")


@pytest.mark.parametrize("cold", DISKS, indirect=True)
def test_a_breakpoint_at_the_kernels_entry_fires(cold, client):
    cold.call("state.save", path="cold")
    cold.call("exec.step", count=3000)
    early = cold.call("cpu.get")["pc"]
    run_to(cold, "syscall")
    start, entry = (
        cold.call("expr.evaluate", expression=text)["value"]
        for text in (cold.kernel, f"[{cold.kernel}+9]")
    )
    entry = entry or early - start  # the Dragon 128's kernel starts from the reset vector
    cold.call("state.load", path="cold")
    client(cold, f"break {cold.kernel}+{entry}")
    stop = cold.call("exec.run", seconds=60)
    assert stop["reason"] == "breakpoint"
    assert cold.call("memory.read", address=stop["pc"] - entry, length=2)["data"].upper() == "87CD"


@pytest.mark.parametrize("cold", DISKS, indirect=True)
def test_a_sound_boot_is_no_crash(cold):
    catchpoint = cold.call("break.catch", event="kernel")["id"]
    cold.boot().shell("dir")
    cold.call("machine.reset")
    cold.call("exec.run", seconds=20)
    assert [row["hits"] for row in cold.call("break.list")["breakpoints"]] == [0], catchpoint


@pytest.mark.parametrize("cold", DISKS, indirect=True)
def test_a_boot_without_a_module_that_it_needs_is_a_crash(cold):
    name = "OS9p2" if cold.kernel == "OS9p1" else "Init"  # the Dragon 128 has an Init in ROM
    run_to(cold, "load", name)
    header = cold.call("memory.read", address=4, length=2, space=f"module:{name}")["data"]
    cold.call("memory.write", address=int(header, 16), data=b"X".hex(), space=f"module:{name}")
    detail = run_to(cold, "kernel")["detail"]
    assert detail.startswith("the boot has failed")
    if "F$Boot" not in detail and "B holds" not in detail:  # Level 2 blames the whole boot file
        assert "E$MNF" in detail and '"init"' in detail.lower()


@pytest.mark.parametrize("cold", ["nos9-l2-6809.dsk", "nos9-l1-coco2.dsk"], indirect=True)
def test_a_boot_without_a_shell_is_a_crash(cold):
    run_to(cold, "load", "SysGo")
    size = cold.call("os9.module", name="SysGo")["size"]
    data = cold.call("memory.read", address=0, length=size, space="module:SysGo")["data"]
    code = bytes.fromhex(data).replace(b"Shell", b"Xhell").replace(b"shell", b"xhell")
    cold.call("memory.write", address=0, data=code.hex(), space="module:SysGo")
    detail = run_to(cold, "kernel")["detail"]
    assert detail.startswith("the boot has failed") and "E$PNNF" in detail
