"""What the daemon takes a file for, and which machine it then chooses."""

import functools
import operator
import struct
import zipfile

import draig
import pytest
from media_files import PROGRAM, SHOW_A, TRACK, basic_disk, block, decb, tape

SOURCE = b"00010 \tORG\t$3000\r" + b"00020 \tNOP\r" * 400
SOURCE_DISK = SOURCE.ljust(160000, b"\xff").ljust(35 * TRACK, b"\0")
VECTORS = bytes.fromhex("8000 0100 0103 010f 010c 0106 0109 8000")


@pytest.fixture
def open_file(start, tmp_path):
    def write_and_start(name, contents, *arguments):
        (tmp_path / name).write_bytes(contents)
        return start(*arguments, name)

    return write_and_start


def log_of(machine):
    machine.close()
    return machine.log


def name_of(machine):
    return machine.call("machine.status")["machine"]


def disk_of(machine):
    (disk,) = machine.call("disk.list")["disks"]
    return disk


@pytest.mark.parametrize(
    "name, contents, is_guess",
    [
        ("text.dsk", SOURCE_DISK, False),
        ("text", SOURCE_DISK, True),
        ("program.bin", basic_disk(), False),
        ("tape", basic_disk(program=tape(b"9")[120:250]), False),
        ("sound.dsk", basic_disk(program=b"RIFF\0\0\0\0WAVEfmt "), False),
        ("zip.dsk", basic_disk(program=b"PK\3\4"), False),
        ("gzip.dsk", basic_disk(program=b"\x1f\x8b\x08"), False),
    ],
    ids=["named", "sized", "program", "tape", "sound", "zip", "gzip"],
)
def test_a_disk_is_not_taken_for_the_file_at_its_start(open_file, name, contents, is_guess):
    machine = open_file(name, contents)
    assert disk_of(machine)["drive"] == 0
    with pytest.raises(draig.Error, match="a disk, not a program; use `disk insert`"):
        machine.call("program.load", path=name)
    assert ("a guess from its size; --disk" in log_of(machine)) == is_guess


def test_a_source_as_large_as_a_disk_is_still_a_source(open_file):
    machine = open_file("big", (b" org $3000\n rts\n" + b"* padding\n" * 20000)[:35 * TRACK])
    assert machine.evaluate("pc") == 0x3000


def test_a_vdk_of_version_0_opens(open_file):
    machine = open_file("version0.vdk", b"dk\x0c\0\0\0\0\0\x28\x01\0\0" + b"\xe5" * 40 * TRACK)
    assert (disk_of(machine)["format"], name_of(machine)) == ("vdk", "dragon64")


def test_a_short_disk_opens_with_a_warning(open_file):
    machine = open_file("short.dsk", basic_disk()[:19 * TRACK])
    assert disk_of(machine)["cylinders"] == 35
    assert "short.dsk: the image is short: it has 19 of 35 tracks" in log_of(machine)


def test_a_program_with_a_tail_loads_with_a_warning(open_file):
    machine = open_file("tail.bin", PROGRAM + bytes(range(1, 200)) * 20, "--machine", "bare")
    assert machine.read(0x3000, len(SHOW_A)) == SHOW_A
    assert "tail.bin: the 3980 bytes after the end of the program" in log_of(machine)


@pytest.mark.parametrize("disks", [[], ["other.dsk"]])
def test_a_loader_that_reads_its_own_file_is_run_from_a_floppy(open_file, media, tmp_path, disks):
    (tmp_path / "other.dsk").write_bytes(basic_disk())
    loader = bytes.fromhex("BDA176 B70400 20FE")  # shows the next byte of the open file
    close_hook = (0x0176, bytes.fromhex("7E3000"))
    packed = decb([(0x3000, loader), close_hook], 0x3000) + b"Z" + bytes(range(256))
    machine = open_file("packed.bin", packed, "--machine", "coco2", "--rom-dir", media(), *disks)
    machine.call("exec.run", seconds=15)
    assert machine.screen().startswith("Z")
    assert f"from a new floppy in drive {len(disks)}" in log_of(machine)
    assert "not loaded" not in machine.log and "unsaved" not in machine.log


def test_a_real_packed_program_runs_as_it_does_from_its_disk(start, media):
    alone = start("--rom-dir", media(), media("scanline-go.bin"))
    from_disk = start("--rom-dir", media(), media("scanline.dsk"))
    from_disk.call("input.type", text='LOADM"GO":EXEC\n')
    for machine in (alone, from_disk):
        machine.call("exec.run", seconds=60)
    assert alone.call("screen.png")["data"] == from_disk.call("screen.png")["data"]


@pytest.mark.parametrize("code, warns", [("AD9FC004 39", True), ("AD9FA000 39", False)])
def test_a_program_that_calls_a_missing_dos_gets_a_warning(open_file, code, warns):
    machine = open_file("a.bin", decb([(0x3000, bytes.fromhex(code))], 0x3000))
    assert ("calls the ROM of a DOS" in log_of(machine)) == warns


@pytest.mark.parametrize("size", [len(SHOW_A), 0x4000])
@pytest.mark.parametrize("name", ["coco2", "coco3", "dragon32"])
@pytest.mark.parametrize("has_roms", [False, True])
def test_a_program_for_the_cartridge_space_runs(open_file, media, has_roms, name, size):
    roms = ["--rom-dir", media()] if has_roms else []
    program = decb([(0xC000, SHOW_A.ljust(size, b"\xff"))], 0xC000)
    machine = open_file("high.bin", program, "--machine", name, *roms)
    assert machine.read(0xC000, len(SHOW_A)) == SHOW_A
    assert machine.evaluate("pc") == 0xC000
    if has_roms:
        machine.call("exec.run", seconds=0.1)
        assert machine.screen().startswith("A")


@pytest.mark.parametrize(
    "arguments, name", [([], "coco2"), (["--machine", "dragon64"], "dragon64")]
)
def test_a_boot_rom_takes_the_place_of_basic(open_file, arguments, name):
    image = b"\x87\xcd" + bytes.fromhex("8E1234 20FE").ljust(0x4000 - 18, b"\xff") + VECTORS
    machine = open_file("boot.rom", image[:-1] + b"\2", *arguments)
    machine.call("exec.run", cycles=100)
    assert (name_of(machine), machine.evaluate("x")) == (name, 0x1234)


def basic_line(text):
    return struct.pack(">HH", 0x1E10, 10) + text + bytes(3)


@pytest.mark.parametrize(
    "contents, kind, name",
    [
        (basic_line(b"A\xcb1"), 0, "dragon64"),
        (basic_line(b"\x81\xbc 10"), 0, "dragon64"),
        (basic_line(b'A$ \xb3"\xcb\xcb A\xcb"'), 0, "coco3"),
        (bytes.fromhex("BDBBE5 39"), 2, "dragon64"),
        (bytes.fromhex("BDA928 39"), 2, "coco3"),
    ],
)
def test_a_tapes_programs_choose_the_machine(open_file, contents, kind, name):
    assert name_of(open_file("a.cas", tape(contents, kind))) == name


def test_a_file_with_no_type_is_not_taken_for_basic(open_file):
    source = b"\x55" * 128 + block(0, b"SOURCE  ") + block(1, b" ORG $6000") + block(0xFF, b"")
    (file,) = open_file("a.cas", source).call("tape.status")["files"]
    assert (file["name"], file["type"]) == ("SOURCE", "data")


def test_a_cartridges_calls_choose_the_machine(open_file):
    assert name_of(open_file("a.rom", bytes.fromhex("BD800C 20FB").ljust(4096))) == "dragon64"


def test_a_guess_at_the_machine_is_marked(open_file, media):
    machine = open_file("a.cas", tape(), "--rom-dir", media())
    assert "so the machine coco3 is a guess; --machine" in log_of(machine)


def test_a_tape_for_the_mc10_gets_one_warning(open_file, media):
    machine = open_file("a.cas", tape(basic_line(b"A\xaf1"), 0), "--rom-dir", media())
    assert "is a guess" not in log_of(machine)


def test_a_tape_for_the_mc10_is_named(open_file):
    assert "for the MC-10" in log_of(open_file("a.cas", tape(basic_line(b"A\xaf1"), 0)))


def test_a_cocos_program_may_have_the_header_of_dragondos(open_file):
    header = bytes.fromhex("55 02 3000 0007 3000 AA")
    assert name_of(open_file("a.dgn", header + SHOW_A)) == "dragon64"
    assert name_of(open_file("a.cco", header + SHOW_A)) == "coco3"


@pytest.mark.parametrize(
    "names, hardware",
    [
        (b"D\xc4llcocosd\xe3", "a CoCoSDC"),
        (b"D\xc4mc09s\xe4", "a Multicomp09"),
        (b"Ter\xedscdw\xf6", "its terminal on a virtual"),
    ],
)
def test_a_disk_for_other_hardware_is_named(start, names, hardware):
    header = bytes.fromhex("87CD 001D 000D F181")
    header += bytes([functools.reduce(operator.xor, header, 0xFF)])
    module = (header + bytes(4) + names).ljust(0x1D, b"\0").hex()
    maker = start()
    maker.call("disk.new", drive=0, label="SD")
    maker.call("disk.put", file="OS9Boot", data=module)
    maker.call("disk.save", path="sd.dsk")
    assert f"sd.dsk is built to boot with {hardware}" in log_of(start("sd.dsk"))


def test_a_format_that_is_not_read_is_named(open_file):
    with pytest.raises(draig.StartError, match="drive.img: it is an image of an IDE drive"):
        open_file("drive.img", b"1DED15C0".ljust(4096, b"\0"))
    with pytest.raises(draig.StartError, match="old.tar: it is a tar archive"):
        open_file("old.tar", b"README".ljust(200 * 10240, b"\0"))


def test_a_method_says_which_command_takes_a_file(start, tmp_path):
    (tmp_path / "a").write_bytes(tape())
    (tmp_path / "b").write_bytes(basic_disk())
    machine = start("--machine", "coco2")
    with pytest.raises(draig.Error, match="a: it is a tape, not a disk; use `tape insert`"):
        machine.call("disk.insert", path="a")
    with pytest.raises(draig.Error, match="b: it is a disk, not a cartridge"):
        machine.call("cartridge.insert", path="b")


def test_a_set_of_tapes_starts_with_its_first(start, tmp_path):
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.writestr("side2.cas", tape(name=b"TWO"))
        archive.writestr("side1.cas", tape(name=b"ONE"))
    machine = start("set.zip")
    assert machine.call("tape.status")["files"][0]["name"] == "ONE"
    assert "set.zip holds 2 tapes; the next is set.zip/side2.cas" in log_of(machine)


def test_another_version_of_a_dos_goes_in_the_disk_controller(open_file, media):
    patched = media("disk11.rom").read_bytes().replace(b"DISK EXTENDED", b"DISC EXTENDED")
    arguments = ["--machine", "coco2", "--rom-dir", media(), media("dino.dsk")]
    machine = open_file("mydos.rom", patched, *arguments)
    machine.run_until_screen("DISC EXTENDED", 10)
    machine.call("input.type", text="DIR\n")
    machine.run_until_screen("DINORUN", 10)
