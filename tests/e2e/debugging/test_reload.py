"""The edit-and-build loop: `reload`, and `launch` with include folders and defines."""

import draig
import pytest
from listings import Source, module, write

MODULE = """\
 use answer.d
unused equ no.such.name
 mod eom,name,Prgrm+Objct,ReEnt,start,256
name fcs /Hi/
start lda #ANSWER+EXTRA
{padding}leave clrb
 os9 F$Exit
 emod
eom equ *
"""


def build(folder, padding):
    game = Source(0x4000, ("start clra", "4f"), *[(" nop", "12")] * padding, ("idle bra *", "20fe"))
    write(folder / "out" / "game.bin", game.decb())
    write(folder / "lst" / "game.lst", game.listing("/a/path/that/is/cut/short.asm"))
    write(folder / "src" / "deep" / "main.asm", game.text)


def test_a_changed_program_starts_again_and_its_breakpoints_follow(tmp_path, start, client):
    build(tmp_path, 0)
    machine = start("out/game.bin", "--machine", "bare")
    machine.call("break.add", address="idle")
    assert machine.call("exec.run", cycles=100)["pc"] == 0x4001
    assert machine.call("project.reload")["programs"] == [] and machine.evaluate("pc") == 0x4001
    build(tmp_path, 2)
    assert "game.bin\nSymbol tables read: 1" in client(machine, "reload")
    stop = machine.call("exec.run", cycles=100)
    assert (stop["pc"], stop["line"], stop["breakpoint"]) == (0x4003, 4, 1)


def test_a_fault_in_one_file_changes_nothing(tmp_path, start):
    build(tmp_path, 0)
    write(tmp_path / "more.sym", "more equ 1\n")
    machine = start("out/game.bin", "--machine", "bare")
    machine.call("symbols.load", path="more.sym")
    build(tmp_path, 2)
    write(tmp_path / "more.sym", "more equ 1\nless equ ?\n")
    with pytest.raises(draig.Error, match="more.sym"):
        machine.call("project.reload")
    assert machine.evaluate("idle") == 0x4001 and machine.read(0x4001) == b"\x20"
    machine.call("symbols.remove", name="more.sym")
    machine.call("project.reload")
    assert machine.evaluate("idle") == 0x4003


def test_a_file_that_is_gone_holds_nothing_up(tmp_path, start):
    build(tmp_path / "v[2]", 0)
    machine = start("--machine", "bare", "--symbols", "v[2]/lst/*.lst")
    machine.call("program.load", path="v[2]/out/game.bin")
    (tmp_path / "v[2]/out/game.bin").unlink()
    assert machine.call("project.reload")["table_count"] == 1
    assert "game.bin no longer exists" in machine.log


@pytest.mark.parametrize("symbols", ["lst", "lst/*.lst", "l*/game.lst"])
def test_outside_the_files_folder_only_known_files_are_read(tmp_path, start, symbols):
    build(tmp_path, 0)
    (tmp_path / "jail").mkdir()
    options = "--files", "jail", "--symbols", symbols, "--source-dir", "src"
    machine = start("--machine", "bare", *options)
    for padding in 1, 2:
        build(tmp_path, padding)
        write(tmp_path / "lst" / "new.lst", Source(0, ("new nop", "12")).listing("new.asm"))
        assert machine.call("project.reload")["table_count"] == 1
        assert machine.evaluate(f"main.asm:{2 + padding}") == 0x4001 + padding


def rebuild_disk(start, tmp_path, name):
    write(tmp_path / name, "text\n")
    with start() as builder:
        builder.call("disk.new", label="W")
        builder.call("disk.put", path=name)
        builder.call("disk.save", path="built.dsk")
    (tmp_path / "built.dsk").replace(tmp_path / "w.dsk")
    return (tmp_path / "w.dsk").read_bytes()


@pytest.mark.parametrize("options", [[], ["--write-back"]])
def test_a_rebuilt_disk_goes_in_and_is_never_overwritten(floppy, tmp_path, start, client, options):
    machine = start("w.dsk", *options)
    write(tmp_path / "mine", "work\n")
    assert machine.call("project.reload")["media"] == []
    built = rebuild_disk(start, tmp_path, "fresh")
    machine.call("disk.put", path="mine")
    assert machine.call("project.reload", reset=True)["media"] == [str(floppy)]
    listed = client(machine, "disk dir")
    assert "fresh" in listed and "mine" not in listed
    machine.close()
    assert floppy.read_bytes() == built
    assert (tmp_path / "w.dsk.1.dmk").exists() if options else "w.dsk" in machine.log


def test_launch_takes_includes_and_defines_and_reload_keeps_them(builtin, tmp_path, client):
    write(tmp_path / "defs" / "answer.d", "ANSWER equ 40\n")
    write(tmp_path / "hi.asm", MODULE.format(padding=""))
    client(builtin, "launch hi.asm include defs define EXTRA=2 -- include me", "break leave")
    assert builtin.read("x", 10) == b"include me" and builtin.read("pc", 2) == b"\x86\x2a"
    with pytest.raises(draig.Error, match="unknown name"):
        builtin.evaluate("unused")
    write(tmp_path / "hi.asm", MODULE.format(padding=" nop\n"))
    assert builtin.call("project.reload")["stop"]["symbol"] == "start"
    assert builtin.read("x", 10) == b"include me"
    assert (builtin.call("exec.run", seconds=1)["line"], builtin.evaluate("a")) == (7, 42)


def test_launch_uses_the_command_lines_includes_and_defines(tmp_path, start, client):
    write(tmp_path / "defs" / "answer.d", "ANSWER equ 40\n")
    write(tmp_path / "hi.asm", MODULE.format(padding=""))
    machine = start("--include-dir", "defs", "--define", "EXTRA=1").boot()
    client(machine, "launch hi.asm one define two")
    assert machine.read("x", 14) == b"one define two" and machine.read("pc", 2) == b"\x86\x29"


@pytest.mark.parametrize("system", ["builtin", "nitros9"])
def test_every_changed_module_is_loaded_again(request, tmp_path, client, system):
    def write_modules(answer):
        write(tmp_path / "answer.d", f"ANSWER equ {answer}\nEXTRA equ 0\n")
        for name in "One", "Two", "Six":
            write(tmp_path / f"{name}.asm", MODULE.format(padding="").replace("Hi", name))

    machine = request.getfixturevalue(system)
    write_modules(1)
    for command in "load One.asm", "launch Two.asm", "load Six.asm":
        client(machine, command)
        machine.call("exec.run", seconds=20)
    write_modules(2)
    result = machine.call("project.reload")
    assert len(result["programs"]) == 3 and result["stop"]["module"] == "Two"
    start = machine.evaluate("Two:start-Two:name") + 13
    for name in "One", "Two", "Six":
        assert machine.read(start, 2, space=f"module:{name}") == b"\x86\x02"


@pytest.mark.parametrize("options", [["a.ccc"], ["--slot", "1=a.ccc", "--slot", "2=b.ccc"]])
def test_a_rebuilt_cartridge_is_plugged_in_again(tmp_path, start, options):
    def write_cartridges(mark):
        for name in "ab":  # each stores its mark at $0400
            code = bytes([0x86, ord(name) + mark]) + bytes.fromhex("B70400 20FE")
            write(tmp_path / f"{name}.ccc", code.ljust(2048, b"\xff"))

    def mark_shown():
        machine.call("exec.run", seconds=0.1)
        return machine.read(0x400, 1)[0]

    write_cartridges(0)
    machine = start("--machine", "coco2", *options)
    before = mark_shown()
    assert machine.call("project.reload")["media"] == []
    write_cartridges(10)
    assert len(machine.call("project.reload")["media"]) == (len(options) + 1) // 2
    assert mark_shown() == before + 10
    machine.call("cartridge.eject", slot=1)
    write_cartridges(20)
    assert not any(path.endswith("a.ccc") for path in machine.call("project.reload")["media"])


def test_a_module_that_is_named_after_its_path_is_refused_with_the_cure(tmp_path, builtin):
    write(tmp_path / "game", module("build/game", (" os9 F$Exit", "103f06")).code)
    with pytest.raises(draig.Error, match="link it in the folder"):
        builtin.call("os9.launch", path="game")
