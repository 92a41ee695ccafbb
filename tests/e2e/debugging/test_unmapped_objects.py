"""The listing of an object file whose OS-9 module was linked without a map."""

import draig
import pytest
from listings import module, row, write

# Each line's address, its listed bytes, and its bytes once the linker has filled them in.
LINES = [
    (" section bss", None, "", ""),
    ("flag rmb 1", 0, "", ""),
    ("count rmb 2", 1, "", ""),
    (" section code", None, "", ""),
    ("start lbsr helper", 0, "170000", "170123"),
    (" ldd count,u", 3, "ecc90000", "ecc90021"),
    ("leave os9 F$Exit", 7, "103f06", "103f06"),
]
LISTING = "".join(row("tool.as", n, *line[:3]) for n, line in enumerate(LINES, 1))
CODE = "".join(line[3] for line in LINES)
START = 13 + len("Tool") + 2


def build(folder, code):
    write(folder / "lst" / "tool.o.lst", LISTING)
    write(folder / "out" / "tool", module("Tool", ("", "1212" + code)).code)


@pytest.mark.parametrize("path", ["lst", "lst/tool.o.lst"])
def test_its_code_and_variables_are_found_in_the_module(tmp_path, builtin, path):
    build(tmp_path, CODE)
    assert [t["module"] for t in builtin.call("symbols.load", path=path)["tables"]] == ["Tool"]
    assert builtin.call("break.add", address="tool.as:7")["address"] == START + 7
    symbols = builtin.call("symbols.list", prefix="count")["symbols"]
    assert [row["value"] for row in symbols if row.get("module") == "Tool"] == [0x21]


@pytest.mark.parametrize("code", [CODE.replace("ec", "ae"), CODE * 2], ids=["changed", "twice"])
def test_code_that_is_not_there_just_once_is_not_placed(tmp_path, builtin, code):
    build(tmp_path, code)
    with pytest.raises(draig.Error, match="no listing, map or symbol file could be loaded"):
        builtin.call("symbols.load", path="lst")
