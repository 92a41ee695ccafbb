"""Projects as they are laid out: listings, maps and sources in folders of their own."""

import os

import draig
import pytest
from listings import Source, module, write

GAME = Source(0x4000, ("start clra", "4f"), ("again inca", "4c"), (" bra again", "20fd"))
OTHER = Source(0x4000, ("start clrb", "5f"), ("again incb", "5c"), (" bra again", "20fd"))

C_SOURCE = "int main() {\n  bump();\n}\n"
C_OBJECT = Source(
    0,
    (" SECTION code", ""),
    ("* FUNCTION main(): defined at src/j.c:1", ""),
    ("_main PSHS U", "3440"),
    ("* Line src/j.c:2: function call", ""),
    (" INCA", "4c"),
    ("L00001 PULS U,PC", "35c0"),
)
C_MAP = """\
Section: code (j.o) load at 2800, length 0005
Symbol: L00001 (j.o) = 2803
Symbol: _main (j.o) = 2800
"""


def driver(name, *, padding=0):
    nops = [(" nop", "12")] * padding
    return module(name, ("start clrb", "5f"), *nops, ("Read os9 F$Exit", "103f06"))


def place(machine, address):
    found = machine.call("symbols.lookup", address=address)
    return found["address"], found.get("file"), found.get("line")


def modules(result):
    return sorted(table["module"] for table in result["tables"])


def make_newer(path):
    os.utime(path, (path.stat().st_atime, path.stat().st_mtime + 10))


@pytest.fixture
def tree(tmp_path):
    """Three modules, with their listings in one tree and their sources in another."""
    for name, folder in ("One", "cmds"), ("Two", "cmds"), ("Three", "modules/kernel"):
        source = f"src/{folder}/{name.lower()}.asm"
        write(tmp_path / source, driver(name).text)
        listing = driver(name).listing(source[-17:])
        write(tmp_path / "lst" / ".mods" / folder / f"{name.lower()}.lst", listing)
    write(tmp_path / "lst" / "notes.txt", "Nothing to see.\n")
    write(tmp_path / "lst" / "defs.asm", "ONE equ 1\n")
    return tmp_path


def test_a_folder_gives_every_listing_below_it(tree, bare):
    assert modules(bare.call("symbols.load", path="lst")) == ["One", "Three", "Two"]
    files = bare.call("source.files")["files"]
    assert all(file["on_disk"] for file in files) and len(files) == 3
    assert bare.call("break.add", address="kernel/three.asm:4")["id"] == 1
    assert not bare.log


@pytest.mark.parametrize(
    "pattern, names",
    [
        ("lst/.mods/cmds/*.lst", ["One", "Two"]),
        ("lst/*/*/t??.lst", ["Two"]),
        ("**/t*.lst", ["Three", "Two"]),
        ("lst/**", ["One", "Three", "Two"]),
    ],
)
def test_a_pattern_gives_what_it_matches(tree, start, pattern, names):
    machine = start("--machine", "bare", "--symbols", pattern)
    assert modules(machine.call("symbols.tables")) == names
    assert modules(machine.call("symbols.load", path=pattern)) == names


def test_a_bad_file_in_a_folder_is_left_out_and_an_empty_folder_is_refused(tree, bare):
    write(tree / "lst" / "bad.lst", GAME.listing("game.asm") + "junk\n")
    assert len(bare.call("symbols.load", path="lst")["tables"]) == 3
    assert "bad.lst: line 4" in bare.wait_event("warning").params["message"]
    for path in "src", "lst/*.map":
        with pytest.raises(draig.Error, match="no listing, map or symbol file"):
            bare.call("symbols.load", path=path)


def test_sources_are_found_below_source_dir(tree, start, run, build):
    (tree / "jail").mkdir()
    options = "--machine", "bare", "--files", "jail", "--symbols", "lst"
    found = start(*options, "--source-dir", "src").call("source.files")["files"]
    assert all(file["path"].startswith(str(tree / "src")) for file in found)
    assert "--source-dir: nowhere" in run(build / "draigd", "--source-dir", "nowhere").stderr


def test_requests_stay_below_the_files_folder(tree, start):
    write(tree / "jail" / "one.lst", driver("One").listing("one.asm"))
    (tree / "jail" / "link").symlink_to(tree / "lst")
    (tree / "jail" / "two.lst").symlink_to(tree / "lst/.mods/cmds/two.lst")
    machine = start("--machine", "bare", "--files", "jail", "--source-dir", "src")
    for path in ".", "**":
        assert modules(machine.call("symbols.load", path=path)) == ["One"]
    assert machine.call("source.files")["files"][0]["path"] == "one.asm"
    for path in "../lst", "../lst/**", "link", "link/**":
        with pytest.raises(draig.Error, match="outside"):
            machine.call("symbols.load", path=path)


@pytest.mark.parametrize("name", ["/a/long/absolute/path/to/driver.asm", "modules/x/driver.asm"])
@pytest.mark.parametrize("folder", ["out", "some/deep/folder"])
def test_a_source_whose_name_was_cut_is_found_by_its_text(tmp_path, bare, name, folder):
    write(tmp_path / "out" / "drv.dr.lst", GAME.listing(name))
    write(tmp_path / folder / "another.asm", OTHER.text)
    source = write(tmp_path / folder / "driver.asm", GAME.text)
    bare.call("symbols.load", path="out/drv.dr.lst")
    assert place(bare, "driver.asm:2") == (0x4001, str(source), 2)


def test_a_name_that_is_a_guess_is_said_to_be_one(tmp_path, bare):
    write(tmp_path / "drv.dr.lst", GAME.listing("/a/long/absolute/path/to/driver.asm"))
    write(tmp_path / "a_very_long_file_name.lst", GAME.listing("ong_file_name.asm"))
    bare.call("symbols.load", path="drv.dr.lst")
    assert "drv.asm is a guess" in bare.wait_event("warning").params["message"]
    bare.call("symbols.load", path="a_very_long_file_name.lst")
    assert place(bare, "a_very_long_file_name.asm:2")[0] == 0x4001


def test_a_program_finds_the_listing_that_has_its_bytes(tmp_path, bare):
    write(tmp_path / "bin" / "game.bin", GAME.decb())
    write(tmp_path / "bin" / "old" / "game.lst", OTHER.listing("old.asm"))
    write(tmp_path / "build" / "lists" / "game.lst", GAME.listing("game.asm"))
    bare.call("program.load", path="bin/game.bin")
    assert place(bare, "again") == (0x4001, "game.asm", 2)


def test_a_map_of_the_assembler_finds_its_listing(tmp_path, bare):
    write(tmp_path / "maps/game.map", "Symbol: again (g) = 4001\nSymbol: start (g) = 4000\n")
    write(tmp_path / "lists/game.lst", GAME.listing("game.asm"))
    bare.call("symbols.load", path="maps/game.map")
    assert place(bare, "again") == (0x4001, "game.asm", 2)


@pytest.fixture
def linked(tmp_path):
    write(tmp_path / "src" / "j.c", C_SOURCE)
    write(tmp_path / "build" / "j.bin", C_OBJECT.decb(0x2800))
    return tmp_path


@pytest.mark.parametrize("listing", ["j.lst", "obj/deep/j.o.lst", "build/j.lst"])
@pytest.mark.parametrize("map_file", ["build/j.map", "maps/j.map"])
def test_a_linked_program_finds_its_map_and_listings(linked, start, listing, map_file):
    write(linked / listing, C_OBJECT.listing("j.s"))
    write(linked / map_file, C_MAP)
    for options in ["build/j.bin"], ["--symbols", listing], ["--symbols", map_file]:
        machine = start("--machine", "bare", *options)
        assert place(machine, "j.c:2") == (0x2802, str(linked / "src/j.c"), 2)
        assert len(machine.call("symbols.tables")["tables"]) == 1


@pytest.mark.parametrize("order", [1, -1])
def test_files_with_other_names_are_linked_in_any_order(linked, bare, order):
    write(linked / "a" / "first.txt", C_OBJECT.listing("j.s"))
    write(linked / "b" / "second.txt", C_MAP)
    for path in ["a/first.txt", "b/second.txt"][::order]:
        bare.call("symbols.load", path=path)
    assert place(bare, "j.c:2")[0] == 0x2802 and len(bare.call("symbols.tables")["tables"]) == 1


def test_a_listing_of_another_build_is_not_linked_and_the_lack_is_reported(linked, bare):
    write(linked / "j.lst", C_OBJECT.listing("j.s"))
    write(linked / "build" / "j.map", C_MAP.replace("2803", "2804"))
    assert bare.call("program.load", path="build/j.bin")["tables"][0]["lines"] == 0
    assert "gives no source lines" in bare.wait_event("warning").params["message"]


def test_an_object_that_no_map_places_is_left_out_of_a_folder(tree, bare):
    write(tree / "lst" / "j.lst", C_OBJECT.listing("j.s"))
    assert len(bare.call("symbols.load", path="lst")["tables"]) == 3
    assert "no linker's map places" in bare.log


def test_a_c_source_that_is_newer_or_missing_is_reported(linked, bare):
    write(linked / "j.lst", C_OBJECT.listing("j.s"))
    write(linked / "build" / "j.map", C_MAP)
    make_newer(linked / "src" / "j.c")
    bare.call("program.load", path="build/j.bin")
    assert "j.c is newer than its build" in bare.log
    (linked / "src" / "j.c").unlink()
    bare.call("program.load", path="build/j.bin")
    assert "has lines of src/j.c, which was not found" in bare.log


def test_an_assembly_source_is_newer_only_if_its_text_has_changed(tmp_path, bare):
    write(tmp_path / "game.lst", GAME.listing("game.asm"))
    for text, warning in [
        (GAME.text, None),
        (GAME.text + " nop\n", "game.asm is newer than its build"),
        (" nop\n" + GAME.text, "is newer than that build"),
    ]:
        make_newer(write(tmp_path / "game.asm", text))
        bare.call("symbols.load", path="game.lst")
        assert warning in bare.log if warning else not bare.log


@pytest.mark.parametrize("padding", [0, 2])
def test_of_several_builds_of_a_module_the_loaded_one_is_used(tmp_path, builtin, padding):
    for count in 0, 2:
        write(tmp_path / "lst" / f"{count}.lst", driver("Twin", padding=count).listing("twin.asm"))
    write(tmp_path / "twin", driver("Twin", padding=padding).code)
    builtin.call("symbols.load", path="lst")
    builtin.call("break.add", address="Twin:Read")
    builtin.call("os9.launch", path="twin")
    assert builtin.call("exec.run", seconds=1)["line"] == 4 + padding
    assert "CRC" not in builtin.log


def test_objects_with_the_same_labels_are_told_apart_by_their_names(linked, bare):
    twin = C_MAP.replace("j.o", "twin.o").replace("280", "290")
    write(linked / "j.lst", C_OBJECT.listing("j.s"))
    write(linked / "build" / "j.map", twin + C_MAP)
    bare.call("symbols.load", path="build/j.map")
    assert place(bare, "j.c:2")[0] == 0x2802
