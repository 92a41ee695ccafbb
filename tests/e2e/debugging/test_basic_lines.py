"""Breakpoints, steps, watches and backtraces by BASIC's lines."""

import shutil
from pathlib import Path

import draig
import pytest
from basic_machine import MACHINES, enter, start_basic

TINY = Path(__file__).parents[2] / "data/basic/tiny.asm"

PROGRAM = """10 DIM Q(2,3)
20 FOR I=9 TO 1 STEP -2
30 GOSUB 100
40 NEXT
50 N$="A"+"B":Z=1:Q(1,2)=7
60 GOSUB 300
100 T=T+I:GOSUB 200
110 RETURN
200 RETURN
300 PRINT 1/0"""


@pytest.fixture(params=[*MACHINES, *(f"{name} dos" for name in MACHINES), "dragon64 64k"])
def basic(request, start, media, tmp_path):
    name, _, variant = request.param.partition(" ")
    (tmp_path / "folder").mkdir()
    machine = start_basic(start, media, "--machine", name, *["folder"] * (variant == "dos"))
    if variant == "64k":
        machine.call("input.type", text="EXEC\n")
        machine.call("exec.run", seconds=4)
    enter(machine, PROGRAM)
    machine.call("input.type", text="RUN\n")
    return machine


def run(machine, **options):
    return machine.call("exec.run", seconds=5, **options).get("detail")


def step(machine, kind, reverse=False):
    machine.call("basic.step", kind=kind, reverse=reverse)
    return machine.call("basic.line").get("line")


def frames(machine):
    rows = machine.call("basic.backtrace")["frames"]
    return [(row["kind"], row["line"], row.get("loop")) for row in rows]


def test_a_program_is_debugged_by_line(basic, client):
    basic.call("basic.break", line=200, condition="I<8 AND T=16", once=True)
    assert run(basic) == "line 200: RETURN"
    assert frames(basic) == [
        ("line", 200, None),
        ("gosub", 100, None),
        ("gosub", 30, None),
        ("for", 20, "I=7 TO 1 STEP -2"),
    ]
    kinds = ["out", "into", "into", "over", "into", "into"]
    assert [step(basic, kind) for kind in kinds] == [110, 40, 30, 40, 30, 100]
    kinds = ["into", "into", "into", "out", "over"]
    assert [step(basic, kind, True) for kind in kinds] == [30, 40, 110, 30, 40]
    assert client(basic, "basic step", "basic print I") == "line 30: GOSUB 100\n5\n"
    assert basic.call("break.list")["breakpoints"] == []

    client(basic, "basic watch N$", "basic watch Q(1,2)", "basic catch")
    string = 'N$ changed from "" to "AB" in line 50'
    element = "Q(1,2) changed from 0 to 7 in line 50"
    assert run(basic).startswith(string)
    assert run(basic).startswith(element)
    assert run(basic) == "?/0 ERROR in line 300: PRINT 1/0"
    assert frames(basic) == [("line", 300, None), ("gosub", 60, None)]
    assert run(basic, reverse=True).startswith(element)
    assert run(basic, reverse=True).startswith(string)

    basic.call("break.remove", all=True)
    assert [step(basic, "into") for _ in range(3)] == [60, 300, None]
    run(basic)
    assert basic.call("basic.line") == {"running": False}


def test_the_profile_counts_each_line(basic, client):
    client(basic, "basic profile start")
    run(basic)
    lines = basic.call("basic.profile")["lines"]
    starts = {row["line"]: row["starts"] for row in lines}
    assert starts == {10: 1, 20: 1, 30: 5, 40: 5, 50: 1, 60: 1, 100: 5, 110: 5, 200: 5, 300: 1}
    run(basic)
    assert basic.call("basic.profile")["lines"] == lines
    assert "T=T+I:GOSUB 200" in client(basic, "basic profile")


def test_an_interpreter_of_our_own_is_debugged_by_line(bare, client, tmp_path):
    shutil.copy(TINY, tmp_path)
    bare.call("program.load", path=TINY.name)
    client(bare, "basic break 110 if A>=4", "basic catch", "basic profile start")
    assert run(bare) == "line 110: RET"
    assert frames(bare) == [("line", 110, None), ("gosub", 20, None)]
    assert {row["line"]: row["starts"] for row in bare.call("basic.profile")["lines"]}[100] == 2
    assert [step(bare, kind, True) for kind in ("out", "over")] == [20, 10]
    bare.call("basic.watch", name="a", once=True)
    assert run(bare) == "a changed from 1 to 2 in line 100: UP"
    assert [step(bare, kind) for kind in ("out", "into", "into", "into")] == [20, 100, 110, 30]
    assert run(bare) == "?SN ERROR in line 30: BAD"
    assert bare.call("exec.step")["basic_line"] == 30
    assert bare.call("basic.step")["detail"] == "BASIC is at its prompt"
    assert bare.call("basic.line") == {"running": False}


@pytest.mark.parametrize(
    "condition, message",
    [("A", "expected one of"), ('A="X"', "cannot be compared"), ("Q(1=2", "expected '\\)'")],
)
def test_a_bad_condition_is_refused(bare, condition, message):
    with pytest.raises(draig.Error, match=message):
        bare.call("basic.break", line=10, condition=condition)
    assert bare.call("break.list")["breakpoints"] == []


def test_a_breakpoint_on_a_line_of_a_file(bare, client, tmp_path):
    (tmp_path / "game.bas").write_text("10 PRINT 1\n\n25 GOTO 10\n")
    assert "at BASIC line 25, which is not in memory yet" in client(bare, "basic break game.bas:3")
    assert "has no BASIC line number" in client(bare, "basic break game.bas:2", status=1)
