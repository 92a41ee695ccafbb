"""What the daemon makes of C files that are damaged, saved by another editor, or Microware's."""

import os
import shutil

import pytest
from c_programs import SAMPLES, copy_sample, run_to


def text_of(machine, expression):
    return machine.inspect(expression)["text"]


@pytest.mark.parametrize("folder, file, old, new, warning", [
    ("cmoc", "shape.h", "int y; };", "int y };", "shape.h:1: expected ';' before '}'"),
    ("cmoc", "shape.h", "int x;", "long x;", "main.c:12: first has 13 bytes in the listing but 15"),
    ("gcc6809", "shape.lst", "y:1,16,16;;", "y:1,16", "shape.lst: line 27: this stab's type"),
])
def test_a_fault_gives_a_warning_and_leaves_lines_and_numbers(
    start, tmp_path, folder, file, old, new, warning
):
    arguments = copy_sample(tmp_path, f"{folder}/demo.bin")
    path = tmp_path / folder / file
    path.write_text(path.read_text().replace(old, new))
    machine = start(*arguments)
    run_to(machine, "shape.c:14")
    assert [text_of(machine, name) for name in ("w", "guard", "tiny + 0")] == ["12", "1234", "-3"]
    assert "x =" not in text_of(machine, "*p")
    machine.close()
    assert warning in machine.log


@pytest.mark.parametrize("encoding, line_end", [("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_sources_and_listings_may_have_any_encoding(start, tmp_path, encoding, line_end):
    arguments = copy_sample(tmp_path, "cmoc/demo.bin")
    for name in ("shape.h", "shape.c", "shape.lst"):
        path = tmp_path / "cmoc" / name
        path.write_bytes(path.read_text().replace("\n", line_end).encode(encoding))
    machine = start(*arguments)
    run_to(machine, "shape.c:14")
    assert text_of(machine, "*p") == "{x = 6, y = -7}"


def test_a_header_that_is_newer_than_the_build_is_reported(start, tmp_path):
    arguments = copy_sample(tmp_path, "cmoc/demo.bin")
    later = (tmp_path / "cmoc/main.lst").stat().st_mtime + 1000
    os.utime(tmp_path / "cmoc/shape.h", (later, later))
    machine = start(*arguments)
    machine.close()
    assert "shape.h is newer than its build" in machine.log


def test_a_program_that_microware_c_builds(boot, media, tmp_path):
    shutil.copy(SAMPLES / "microware/w.c", tmp_path)
    machine = boot("beta-os9-master.hfe", "--rom-dir", media())
    machine.call("disk.insert", path=media("beta-c-compiler.hfe").name, drive=0)
    machine.call("disk.put", file="w.c", path="w.c", text=True)
    machine.shell("chd /d0;chx /d0/cmds")
    for command in (
        "cc1 -ac w.c >log",
        "c.asm w.a -o=w.r -l -s >w.lst",
        "c.link /d0/lib/cstart.r w.r -o=w -l=/d0/lib/clib.l -m -s >w.map",
    ):
        machine.shell(command, seconds=1200)
    for name in ("w.lst", "w.map"):
        machine.call("disk.get", file=name, path=name, text=True)
    machine.call("symbols.load", path="w.map")
    machine.call("input.type", text="/d0/cmds/w\n")
    run_to(machine, "w:mix")
    assert [text_of(machine, name) for name in ("a + 0", "b", "c", "d")] == ["1", "2", "3", "4"]
    assert [text_of(machine, name) for name in ("fl", "db", "big", "seed")] == [
        "1.5", "2", "70000", "5"]
    run_to(machine, "w:_lmove")
    texts = {name: row["text"] for name, row in machine.variables(1).items()}
    assert (texts["y"], texts["calls"], texts["seed"]) == ("3", "1", "6")
    assert texts["r"].startswith("{c = 3 '\\003'") and texts["z"].startswith("{2, ")
    assert text_of(machine, "fl") == "3" and text_of(machine, "msg").endswith(' "hi"')


@pytest.mark.parametrize("members", [
    "{\n#ifdef SWAP\nint y, x;\n#else\nint x, y;\n#endif\n};",
    ";\n#if SWAP > 1\nstruct point { int y, x; };\n#else\nstruct point { int x, y; };\n#endif",
])
def test_a_type_that_depends_on_an_option_is_reported_until_that_is_given(start, tmp_path, members):
    arguments = copy_sample(tmp_path, "cmoc/demo.bin")
    path = tmp_path / "cmoc" / "shape.h"
    path.write_text(path.read_text().replace("{ int x; int y; };", members + "\n"))
    for options, text in ([], "{x = 6, y = -7}"), (["--define", "SWAP=2"], "{y = 6, x = -7}"):
        machine = start(*options, *arguments)
        run_to(machine, "shape.c:14")
        assert text_of(machine, "*p") == text
        machine.close()
        assert ("a type depends on SWAP" in machine.log) == (not options)
