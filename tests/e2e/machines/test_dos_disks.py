"""Files on Disk BASIC and DragonDOS disks, and folders as such disks."""

import draig
import pytest
from basic_machine import enter, start_basic
from media_files import PROGRAM, SHOW_A, basic_disk, decb

SYSTEMS = [
    ("coco2", "decb"), ("coco3", "decb"), ("dragon32", "dragondos"), ("dragon64", "dragondos")
]
NOISE = bytes(i * 7 % 251 for i in range(9000))


def listing(machine, **where):
    return {file["name"]: file for file in machine.call("disk.dir", **where)["files"]}


def get(machine, name, **where):
    return bytes.fromhex(machine.call("disk.get", file=name, **where)["data"])


def settle(machine):
    """DragonDOS writes its directory some seconds after the last command."""
    machine.call("exec.run", seconds=10)


@pytest.fixture
def with_new_disk(start, media):
    def make(name, filesystem, **geometry):
        maker = start()
        maker.call("disk.new", drive=0, filesystem=filesystem, **geometry)
        maker.call("disk.save", path="new.dsk")
        return start_basic(start, media, "--machine", name, "new.dsk")

    return make


@pytest.mark.parametrize("filesystem, free", [("decb", 156672), ("dragondos", 175104)])
def test_files_go_in_and_out_of_an_image(start, client, tmp_path, filesystem, free):
    (tmp_path / "notes.txt").write_text("one\ntwo\n")
    (tmp_path / "raw").write_bytes(SHOW_A)
    machine = start()
    text = client(machine, f"disk new 0 as {filesystem}", "disk save 0 d.dsk", "disk eject 0",
                  "disk put notes.txt image d.dsk", "disk put raw a.bin at $3000 image d.dsk",
                  "disk dir image d.dsk", "disk cat notes.txt image d.dsk")
    assert "NOTES.TXT" in text and "code" in text and "one\ntwo\n" in text
    machine.call("disk.get", file="a.bin", path="a.bin", image="d.dsk")
    assert machine.call("program.load", path="a.bin")["format"] == filesystem
    for name in ("a.bin", "notes.txt"):
        machine.call("disk.delete", file=name, image="d.dsk")
    assert machine.call("disk.dir", image="d.dsk") == {
        "files": [], "free": free, "filesystem": filesystem
    }
    with pytest.raises(draig.Error, match="has no directories"):
        machine.call("disk.mkdir", file="A", image="d.dsk")


@pytest.mark.parametrize(
    "name, filesystem, geometry",
    [(*system, {}) for system in SYSTEMS]
    + [("dragon64", "dragondos", dict(cylinders=80, sides=2))],
)
def test_the_guest_loads_a_program_that_is_put(with_new_disk, tmp_path, name, filesystem, geometry):
    machine = with_new_disk(name, filesystem, **geometry)
    for number in range(24):  # so that the program is scattered over the holes that these leave
        machine.call("disk.put", file=f"F{number}", data="00")
    for number in range(0, 24, 2):
        machine.call("disk.delete", file=f"F{number}")
    (tmp_path / "big.bin").write_bytes(decb([(0x4000, NOISE)], 0x4001))
    machine.call("disk.put", path="big.bin")
    command = 'LOADM"BIG"' if filesystem == "decb" else 'LOAD"BIG.BIN"'
    lines = enter(machine, f"{command}\n?FREE{'(0)*2304' if filesystem == 'decb' else ''}")
    assert machine.read(0x4000, len(NOISE)) == NOISE and machine.read(0x9D, 2) == b"\x40\x01"
    assert str(machine.call("disk.dir")["free"]) in lines


@pytest.mark.parametrize("name, filesystem", SYSTEMS)
def test_the_guests_files_are_read_and_work_when_put_back(with_new_disk, name, filesystem):
    machine = with_new_disk(name, filesystem)
    machine.write(0x4000, NOISE)
    is_coco = filesystem == "decb"
    save = 'SAVEM"CODE",&H4000,&H40F5,&H4000' if is_coco else 'SAVE"CODE",&H4000,&H40F7,&H4000'
    enter(machine, f'10 ?"RAN";6*7\nSAVE"PROG"\n{save}\nNEW')
    settle(machine)
    files = listing(machine)
    assert (files["PROG.BAS"]["type"], files["CODE.BIN"]["type"]) == ("basic", "code")
    code = get(machine, "CODE.BIN")
    assert len(code) == 256 and NOISE[:0xF6] in code

    machine.call("disk.put", file="COPY.BAS", data=get(machine, "PROG.BAS").hex())
    machine.call("disk.delete", file="PROG.BAS")
    assert "RAN 42" in enter(machine, 'RUN"COPY"')
    enter(machine, 'KILL"COPY.BAS"')
    settle(machine)
    assert list(listing(machine)) == ["CODE.BIN"]


def test_disk_basic_reads_text_that_is_put(with_new_disk, tmp_path):
    (tmp_path / "show.bas").write_text('10 OPEN"I",1,"NOTE.TXT":LINEINPUT#1,A$:?A$\n')
    (tmp_path / "note.txt").write_bytes(b"FROM THE HOST\r\nMORE\r\n")
    machine = with_new_disk("coco3", "decb")
    machine.call("disk.put", path="show.bas")
    machine.call("disk.put", path="note.txt")
    lines = [" ".join(line.split()) for line in enter(machine, 'RUN"SHOW"\nDIR\nSAVE"A",A')]
    assert {"FROM THE HOST", "SHOW BAS 0 A 1", "NOTE TXT 3 A 1"} <= set(lines)
    assert listing(machine)["A.BAS"]["ascii"] and b"LINEINPUT" in get(machine, "A.BAS")


EDITED_PROGRAM = (
    '# a comment\n\n20 for i=1 to 2:read a$:print a$;:next:?"Ok";6*7 \'see\n'
    "  10\tdata ab,Cd:if 0 then rem why"
)


@pytest.mark.parametrize("name, filesystem", SYSTEMS)
def test_the_guest_loads_basic_as_an_editor_saves_it(with_new_disk, tmp_path, name, filesystem):
    (tmp_path / "files").mkdir()
    (tmp_path / "files" / "game.bas").write_text(EDITED_PROGRAM)
    machine = with_new_disk(name, filesystem)
    machine.call("disk.put", path="files/game.bas")
    machine.call("disk.insert", path="files", drive=1)
    in_folder = "GAME:1" if filesystem == "decb" else "2:GAME"
    for file in ("GAME", in_folder):
        assert "abCdOk 42" in enter(machine, f'NEW\nRUN"{file}"')


def test_dragondos_gets_the_tokens_that_its_own_roms_give(with_new_disk, tmp_path):
    machine = with_new_disk("dragon64", "dragondos")
    commands = [bytes([token]) for token in range(0x80, 0xE8) if token not in (0x83, 0x84)]
    functions = [bytes([0xFF, token]) for token in range(0x80, 0xA9)]
    lines = b"".join(b"\x24\0\0" + bytes([number]) + token + b"\0"
                     for number, token in enumerate(commands + functions)) + bytes(2)
    header = b"\x55\1\x24\1" + len(lines).to_bytes(2, "big") + b"\x8b\x8d\xaa"
    machine.call("disk.put", file="ALL.BAS", data=(header + lines).hex())
    enter(machine, 'LOAD"ALL"\nSAVE"SAVED"')
    settle(machine)
    listed = machine.call("basic.list")["lines"]
    (tmp_path / "text.bas").write_text("".join(f"{it['line']} {it['text']}\n" for it in listed))
    machine.call("disk.put", path="text.bas")
    assert get(machine, "TEXT.BAS") == get(machine, "SAVED.BAS")


@pytest.mark.parametrize(
    "filesystem, program, stored, warning",
    [
        ("decb", b'10 print"a":rem b\nlost\n20 data c:end', b'10 PRINT"a":REM b\r20 DATA c:END\r',
         "line 2 has no line number"),
        ("decb", b"10 '" + b"x" * 250, b"10 '" + b"x" * 250 + b"\r", "longer than the 249"),
        ("decb", b"\x26\x07\0\x0a\x87\0\0\0", b"\xff\0\x08\x26\x07\0\x0a\x87\0\0\0", ""),
        ("decb", bytes.fromhex("5501 2401 0007 8B8D AA 2406 000A 000000"), None, "Dragon's tokens"),
        ("dragondos", b"10 ?\n", bytes.fromhex("5501 2401 0008 8B8D AA 2407 000A 87 000000"), ""),
        ("dragondos", b"print\n", b"print\r", "LOAD will not take it: line 1"),
        ("dragondos", b"\xff\0\x08\x26\x07\0\x0a\x87\0\0\0", None, "a CoCo's tokens"),
    ],
)
def test_basic_is_converted_for_the_dos(start, tmp_path, filesystem, program, stored, warning):
    (tmp_path / "a.bas").write_bytes(program)
    machine = start()
    machine.call("disk.new", drive=0, filesystem=filesystem)
    machine.call("disk.put", path="a.bas")
    machine.call("disk.put", path="a.bas", file="same.bas", text=False)
    assert (get(machine, "A.BAS"), get(machine, "SAME.BAS")) == (stored or program, program)
    machine.close()
    assert warning in machine.log and ("a.bas: " in machine.log) == bool(warning)


def test_dragondos_reads_and_writes_text(with_new_disk):
    machine = with_new_disk("dragon64", "dragondos")
    machine.call("disk.put", file="NOTE.DAT", data=b"FROM THE HOST\n".hex(), text=True)
    lines = enter(machine, '10 FLREAD"NOTE";A$:?A$;LOF"NOTE":FWRITE"OUT";"HI":CLOSE\nRUN')
    assert "FROM THE HOST 14" in lines
    enter(machine, 'PROTECT ON"OUT.DAT"')
    settle(machine)
    assert get(machine, "OUT.DAT") == b"HI\r"
    with pytest.raises(draig.Error, match="OUT.DAT is protected"):
        machine.call("disk.delete", file="OUT.DAT")


@pytest.mark.parametrize("name, filesystem", SYSTEMS[1:3])
def test_a_folder_is_a_disk_for_the_machines_dos(start, media, tmp_path, name, filesystem):
    folder = tmp_path / "build"
    (folder / "sub").mkdir(parents=True)
    (folder / "game.bin").write_bytes(PROGRAM)
    (folder / "a long name.txt").write_text("x")
    machine = start_basic(start, media, "--machine", name, "--write-back", "build")
    assert machine.call("disk.dir")["filesystem"] == filesystem
    enter(machine, 'LOADM"GAME"' if filesystem == "decb" else 'LOAD"GAME.BIN"')
    assert machine.read(0x3000, len(SHOW_A)) == SHOW_A
    enter(machine, '10 REM KEEP\nSAVE"MINE"')
    settle(machine)
    machine.call("disk.save")
    assert b"KEEP" in (folder / "MINE.BAS").read_bytes()

    enter(machine, "DSKINI0" if filesystem == "decb" else "DSKINIT")
    settle(machine)
    assert not listing(machine)
    machine.close()
    assert (folder / "game.bin").read_bytes() == PROGRAM and (folder / "MINE.BAS").exists()
    assert "has no directories" in machine.log and "up to 8 characters" in machine.log


def test_a_folder_follows_drive_0_unless_told_otherwise(start, tmp_path):
    (tmp_path / "files").mkdir()
    (tmp_path / "a.dsk").write_bytes(basic_disk())

    def filesystem_in(machine, drive):
        return machine.call("disk.dir", drive=drive)["filesystem"]

    machine = start("a.dsk", "files")
    assert filesystem_in(machine, 1) == "decb"
    machine.call("disk.insert", path="files", drive=1, filesystem="dragondos")
    machine.call("disk.refresh")
    assert filesystem_in(machine, 1) == "dragondos"
    assert filesystem_in(start("--filesystem", "os9", "a.dsk", "files"), 1) == "os9"
    assert filesystem_in(start("files"), 0) == "os9"


def test_real_disks_are_listed(start, media):
    machine = start(media("dino.dsk"), media("dragondos-tunes.vdk"))
    assert listing(machine)["DINORUN.BIN"]["type"] == "code"
    tunes = listing(machine, drive=1)
    assert tunes and all(len(get(machine, n, drive=1)) == f["size"] for n, f in tunes.items())
