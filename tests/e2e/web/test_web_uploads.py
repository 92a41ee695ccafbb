"""media.open, which takes the files that are dropped on the page. No browser is needed."""

import contextlib
import io
import zipfile

import pytest
from basic_machine import enter, start_basic
from cartridge_images import marked
from media_files import PROGRAM, SHOW_A, basic_disk, tape

import draig


def send(machine, name, contents, **params):
    contents = contents.encode() if isinstance(contents, str) else contents
    return machine.call("media.open", name=name, data=contents.hex(), **params)


def drives(machine):
    return {disk["drive"]: disk["name"] for disk in machine.call("disk.list")["disks"]}


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, contents in members.items():
            archive.writestr(name.replace("_", "."), contents)
    return file.getvalue()


def shows_a(machine):
    machine.call("exec.run", seconds=1)
    return machine.call("memory.read", address=0x400, length=1)["data"] == "41"


def test_a_program_runs(bare):
    assert send(bare, "a.bin", PROGRAM) == {"kind": "program", "restarted": False}
    assert bare.call("machine.status")["running"] and shows_a(bare)


def test_a_program_replaces_the_built_in_system(builtin):
    assert send(builtin, "a.bin", PROGRAM)["restarted"] and shows_a(builtin)


def test_a_source_stops_at_its_entry_with_its_symbols(bare):
    send(bare, "loop.asm", "  org $3000\nagain nop\n  bra again\n  end again\n")
    assert not bare.call("machine.status")["running"]
    assert bare.call("cpu.get")["pc"] == bare.evaluate("again") == 0x3000


def test_a_source_cannot_include_a_host_file(bare, tmp_path):
    (tmp_path / "host.asm").write_text("  nop\n")
    for path in "host.asm", tmp_path / "host.asm", "loop.asm/../host.asm":
        with pytest.raises(draig.Error, match="host.asm"):
            send(bare, "loop.asm", f'  org $3000\n  include "{path}"\n')


@pytest.mark.parametrize("name", ["game.map", "game [2].map"])
def test_a_symbol_file_is_not_taken_for_a_host_folder_or_a_pattern(bare, tmp_path, name):
    (tmp_path / name).mkdir()
    (tmp_path / name / "host.map").write_text("Symbol: again (host.o) = 4000\n")
    assert send(bare, name, "Symbol: again (game.o) = 3000\n")["kind"] == "symbol file"
    assert bare.evaluate("again") == 0x3000


def test_a_module_runs_under_the_built_in_system(builtin, source):
    send(builtin, "greet.asm", (source / "tests/dap/greet.asm").read_bytes())
    assert builtin.call("machine.status")["stop"]["module"].lower() == "greet"


def test_a_cartridge_starts(start):
    machine = start("--machine", "coco2")
    assert send(machine, "a.ccc", marked(1, 1, SHOW_A)) == {"kind": "cartridge", "restarted": True}
    assert shows_a(machine)


def test_disks_go_in_the_next_drives_and_no_host_file_is_touched(start, tmp_path):
    (tmp_path / "a.dsk").write_bytes(b"mine")
    machine = start("--write-back").boot()
    assert send(machine, "a.dsk", basic_disk()) == {"kind": "disk", "restarted": False, "drive": 0}
    assert send(machine, "set.zip", zipped(c_dsk=basic_disk(), b_dsk=basic_disk()))["drive"] == 1
    assert drives(machine) == {0: "a.dsk", 1: "set.zip/b.dsk", 2: "set.zip/c.dsk"}
    (tmp_path / "new.txt").write_text("text")
    machine.call("disk.put", drive=0, path="new.txt")
    with pytest.raises(draig.Error, match="drive 0 has unsaved writes"):
        send(machine, "d.dsk", basic_disk(), restart=True)
    machine.close()
    assert (tmp_path / "a.dsk").read_bytes() == b"mine"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.dsk", "new.txt"]


def test_a_file_may_come_in_parts(builtin):
    image = basic_disk()
    assert send(builtin, "a.dsk", image[:1000], more=True) == {}
    with pytest.raises(draig.Error, match="does not follow"):
        send(builtin, "a.dsk", image[2000:], offset=2000)
    assert send(builtin, "a.dsk", image[1000:], offset=1000)["kind"] == "disk"


def test_a_tape_and_a_snapshot(builtin, tmp_path):
    builtin.call("state.save", path="before.snapshot")
    assert send(builtin, "a.cas", tape())["kind"] == "tape"
    assert builtin.call("tape.status")["files"][0]["name"] == "TINY"
    assert send(builtin, "s", (tmp_path / "before.snapshot").read_bytes())["kind"] == "snapshot"
    assert builtin.call("tape.status")["files"] == []


def test_going_back_undoes_a_restart(builtin):
    before = builtin.call("machine.status")["cycles"] - 1000
    send(builtin, "a.bin", PROGRAM)
    builtin.call("exec.run", seconds=1)
    builtin.call("history.goto", cycles=before)
    assert builtin.call("os9.processes")["processes"]


@pytest.mark.parametrize(
    "name, contents, words",
    [
        ("a.txt", "Dear reader", "a.txt is not a disk"),
        ("a.dsk", "", "a.dsk is empty"),
        ("../a.bin", PROGRAM, "no slash"),
        ("a.asm", "  nonsense\n", "a.asm:1"),
        ("a.zip", b"PK\3\4 and no more", "a.zip"),
    ],
)
def test_a_bad_file_changes_nothing(builtin, name, contents, words):
    before = builtin.call("history.status")
    with pytest.raises(draig.Error, match=words):
        send(builtin, name, contents)
    assert builtin.call("history.status") == before


@pytest.mark.parametrize(
    "name, contents", [("a.dsk", basic_disk()), ("a.cas", tape())], ids=["disk", "tape"]
)
def test_a_machine_in_use_restarts_only_on_request(start, media, name, contents):
    machine = start_basic(start, media, "--machine", "coco2")
    enter(machine, "10 REM MY WORK")
    assert not send(machine, name, contents)["restarted"]
    assert "10 REM MY WORK" in enter(machine, "CLS:LIST")
    assert send(machine, name, contents, restart=True)["restarted"]
    machine.call("exec.run", seconds=30)
    assert machine.call("cpu.get")["pc"] == 0x3005 and len(drives(machine)) <= 1


def test_a_boot_disk_for_another_processor_is_explained(builtin, media):
    send(builtin, "a.dsk", media("nos9-l2-6309.dsk").read_bytes())
    assert "a.dsk: the disk in drive 0 needs a 6309" in builtin.log


def test_basic_replaces_the_built_in_system(start, media):
    machine = start("--rom-dir", media()).boot()
    send(machine, "a.bas", '10 PRINT "SUM";2+3\n')
    machine.run_until_screen("SUM 5", seconds=20)


@pytest.mark.parametrize("name", ["nos9-l2-6809.dsk", "nos9-l2-becker.dsk"])
def test_a_boot_disk_replaces_the_built_in_system(builtin, media, name):
    assert send(builtin, name, media(name).read_bytes())["restarted"]
    builtin.run_until_output("NitrOS-9")
    with pytest.raises(draig.Error, match="not an OS-9 module"):
        send(builtin, "a.bin", PROGRAM)


DRAGONDOS_PROGRAM = bytes.fromhex("55 02 3000 0002 3000 AA 20FE")
DRAGON_CODE = bytes.fromhex("BD8006 BD800C BD8012 20FE")  # calls into the Dragon's ROM


@pytest.mark.parametrize(
    "machine_name, name, contents, wanted",
    [
        ("coco3", "a.bin", DRAGONDOS_PROGRAM, "dragon64"),
        ("coco2", "a.cas", tape(DRAGON_CODE), "dragon64"),
        ("dragon32", "a.dsk", basic_disk(), "coco3"),
        ("dragon32", "a.ccc", marked(1, 1, SHOW_A), "coco3"),
        ("dragon32", "a.bas", "10 HSCREEN 2\n", "coco3"),
        ("dragon32", "a.cas", tape(DRAGON_CODE), None),
        ("dragon32", "a.bin", PROGRAM, None),
        ("coco2", "a.dsk", basic_disk(), None),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_file_for_another_machine_says_so(start, machine_name, name, contents, wanted):
    machine = start("--machine", machine_name)
    with contextlib.suppress(draig.Error):  # A BASIC program cannot run without the ROM.
        send(machine, name, contents)
    if wanted:
        assert f"{name} seems to be for a {wanted}, but this is a {machine_name}" in machine.log
    else:
        assert "seems to be for" not in machine.log


def test_a_boot_disk_for_another_machine_says_so(builtin, media):
    send(builtin, "a.dsk", media("nos9-l1-d64.dsk").read_bytes())
    assert "start Draig with --machine dragon64" in builtin.log


@pytest.mark.parametrize(
    "name, contents", [("a.dsk", basic_disk()), ("a.cas", tape())], ids=["disk", "tape"]
)
def test_a_file_that_needs_a_missing_basic_says_so(builtin, name, contents):
    send(builtin, name, contents)
    assert f"{name} needs BASIC to load it" in builtin.log
