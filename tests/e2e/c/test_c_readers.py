"""What the daemon makes of C files that are damaged, saved by another editor, or Microware's."""

import shutil

import pytest


@pytest.fixture
def copy(source, tmp_path):
    """copy(folder) puts a folder of tests/data/c into tmp_path."""
    return lambda name: shutil.copytree(source / "tests/data/c" / name, tmp_path, dirs_exist_ok=True)


def run_to(machine, place):
    number = machine.call("break.add", address=place)["id"]
    assert machine.call("exec.run", seconds=60)["reason"] == "breakpoint"
    machine.call("break.remove", id=number)


def text_of(machine, expression):
    return machine.call("expr.evaluate", expression=expression, language="c")["text"]


@pytest.mark.parametrize("folder, file, old, new, warning", [
    ("cmoc", "shape.h", "int y; };", "int y };", "shape.h:1: expected ';' before '}'"),
    ("cmoc", "shape.h", "int x;", "long x;", "main.c:12: first has 13 bytes in the listing but 15"),
    ("gcc6809", "shape.lst", "y:1,16,16;;", "y:1,16", "shape.lst: line 27: this stab's type"),
])
def test_a_fault_gives_a_warning_and_leaves_lines_and_numbers(
    start, copy, tmp_path, folder, file, old, new, warning
):
    copy(folder)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    machine = start("demo.bin")
    run_to(machine, "shape.c:14")
    assert [text_of(machine, name) for name in ("w", "guard", "tiny + 0")] == ["12", "1234", "-3"]
    assert "x =" not in text_of(machine, "*p")
    machine.close()
    assert warning in machine.log


@pytest.mark.parametrize("encoding, line_end", [("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_sources_and_listings_may_have_any_encoding(start, copy, tmp_path, encoding, line_end):
    copy("cmoc")
    for name in ("shape.h", "shape.c", "shape.lst"):
        path = tmp_path / name
        path.write_bytes(path.read_text().replace("\n", line_end).encode(encoding))
    machine = start("demo.bin")
    run_to(machine, "shape.c:14")
    assert text_of(machine, "*p") == "{x = 6, y = -7}"


def test_a_program_that_microware_c_builds(boot, media, copy, tmp_path):
    copy("microware")
    machine = boot("beta-os9-master.hfe", "--rom-dir", media())
    machine.call("disk.insert", path=media("beta-c-compiler.hfe").name, drive=0)
    machine.call("disk.put", file="w.c", path="w.c", text=True)
    machine.shell("chd /d0;chx /d0/cmds")
    machine.shell("cc1 w.c", seconds=1200)
    machine.call("symbols.load", path="w.map")
    machine.call("input.type", text="/d0/cmds/w\n")
    run_to(machine, "w:mix")
    assert [text_of(machine, name) for name in ("a + 0", "b", "c", "d")] == ["1", "2", "3", "4"]
    assert [text_of(machine, name) for name in ("fl", "db", "big", "seed")] == [
        "1.5", "2", "70000", "5"]
    run_to(machine, "w:_lmove")
    variables = machine.call("stack.variables", frame=1)["variables"]
    texts = {row["name"]: row["text"] for row in variables}
    assert (texts["y"], texts["calls"], texts["seed"]) == ("3", "1", "6")
    assert texts["r"].startswith("{c = 3 '\\003'") and texts["z"].startswith("{2, ")
    assert text_of(machine, "fl") == "3" and text_of(machine, "msg").endswith(' "hi"')
