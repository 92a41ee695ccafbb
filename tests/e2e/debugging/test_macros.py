"""Breakpoints and steps in the bodies of macros, and names that several modules have."""

import re

import draig
import pytest
from listings import module, write

SOURCE = """\
bump macro
* a comment

 inca
 incb
 endm
both macro
 ldx #\\1
 bump
 ifne \\1-1
 clrb
 endc
 endm
 org $4000
start clra
 bump
 both 1
 both 2
done bra done
 end start
"""

# What lwasm 4.21 makes of it.
PROGRAM = bytes.fromhex("00001040004f4c5c8e00014c5c8e00024c5c5f20feff00004000")
LISTING = """\
0000                  (            m.asm):00001         bump macro
                      (            m.asm):00002         * a comment
                      (            m.asm):00003
                      (            m.asm):00004          inca
                      (            m.asm):00005          incb
                      (            m.asm):00006          endm
0000                  (            m.asm):00007         both macro
                      (            m.asm):00008          ldx #\\1
                      (            m.asm):00009          bump
                      (            m.asm):00010          ifne \\1-1
                      (            m.asm):00011          clrb
                      (            m.asm):00012          endc
                      (            m.asm):00013          endm
                      (            m.asm):00014          org $4000
4000 4F               (            m.asm):00015         start clra
                      (            m.asm):00016          bump
4001 4C               (             bump):00001          inca
4002 5C               (             bump):00002          incb
                      (            m.asm):00017          both 1
4003 8E0001           (             both):00001          ldx #1
                      (             both):00002          bump
4006 4C               (             bump):00001          inca
4007 5C               (             bump):00002          incb
                      (             both):00003          ifne 1-1
                      (             both):00004          clrb
                      (             both):00005          endc
                      (            m.asm):00018          both 2
4008 8E0002           (             both):00001          ldx #2
                      (             both):00002          bump
400B 4C               (             bump):00001          inca
400C 5C               (             bump):00002          incb
                      (             both):00003          ifne 2-1
400D 5F               (             both):00004          clrb
                      (             both):00005          endc
400E 20FE             (            m.asm):00019         done bra done
                      (            m.asm):00020          end start
"""


@pytest.fixture(params=["m.asm", "m.bin"])
def machine(request, tmp_path, start):
    """The program at its entry, from Draig's own assembler or with lwasm's listing."""
    write(tmp_path / "m.asm", SOURCE)
    write(tmp_path / "m.bin", PROGRAM)
    write(tmp_path / "m.lst", LISTING)
    return start("--machine", "bare", "--stop-at-entry", request.param)


def step(machine, kind, times=1, **more):
    stops = [machine.call("exec.step", kind=kind, unit="line", **more) for _ in range(times)]
    return [(stop["pc"] - 0x4000, stop["line"]) for stop in stops]


def test_a_breakpoint_in_a_macro_stops_in_every_expansion(machine):
    added = machine.call("break.add", address="m.asm:4")
    assert (added["address"], added["line"], added["places"]) == (0x4001, 4, 3)
    stops = [machine.call("exec.run", cycles=1000) for _ in range(4)]
    found = [(stop["pc"], stop["line"], stop["call_line"]) for stop in stops[:3]]
    assert found == [(0x4001, 4, 16), (0x4006, 4, 9), (0x400B, 4, 9)]
    assert stops[3]["reason"] == "limit"
    back = machine.call("exec.run", reverse=True)
    assert (back["pc"], back["line"]) == (0x400B, 4)
    machine.call("break.update", id=added["id"], enabled=False)
    assert machine.call("exec.run", reverse=True)["reason"] == "history_start"


def test_a_line_stops_only_where_it_was_assembled(machine):
    added = machine.call("break.add", address="m.asm:11")
    assert added["address"] == 0x400D and "places" not in added


def test_a_breakpoint_on_a_call_stops_on_that_line(machine):
    machine.call("break.add", address="m.asm:17")
    stop = machine.call("exec.run", cycles=1000)
    assert (stop["pc"], stop["line"]) == (0x4003, 17) and "call_line" not in stop
    assert machine.call("symbols.lookup", address="m.asm:8")["line"] == 8


def test_next_passes_over_macros_in_both_directions(machine):
    assert step(machine, "over", 4) == [(1, 16), (3, 17), (8, 18), (14, 19)]
    assert step(machine, "over", 3, reverse=True) == [(8, 18), (3, 17), (1, 16)]


def test_step_goes_into_macros(machine):
    lines = [(1, 16), (1, 4), (2, 5), (3, 17), (3, 8), (6, 9), (6, 4), (7, 5), (8, 18), (8, 8)]
    assert step(machine, "into", 10) == lines
    assert step(machine, "over", 3) == [(11, 9), (13, 11), (14, 19)]


def test_a_count_of_steps_includes_those_into_macros(machine):
    assert step(machine, "into", count=7) == [(6, 4)]


def test_the_prompt_shows_where_a_macro_was_called(machine, client):
    text = client(machine, "break m.asm:5", "continue", "bt")
    assert "m.asm:5, 3 places" in text and text.count("m.asm:5 (from m.asm:16)") == 2


def test_an_editor_stops_in_a_macro_and_steps_out_of_it(machine, attach_editor, tmp_path):
    editor, stop = attach_editor(machine)
    source = {"path": str(tmp_path / "m.asm")}
    [shown] = editor.ask("setBreakpoints", source=source, breakpoints=[{"line": 4}])["breakpoints"]
    assert (shown["verified"], shown["line"]) == (True, 4)
    lines = []
    for request in "continue", "next", "next":
        editor.ask(request, threadId=stop["threadId"])
        editor.wait("stopped")
        lines.append(editor.ask("stackTrace", threadId=stop["threadId"])["stackFrames"][0]["line"])
    assert lines == [4, 5, 17]


def test_gdb_sees_macros_as_inlined_calls(machine, gdb):
    text = gdb(machine, "next", "next", "step", "step", "step", "bt")
    assert re.findall(r"^(\d+)\t", text, re.MULTILINE) == ["15", "16", "17", "8", "9", "4"]
    frames = re.findall(r"^#\d +(\w+) .*m.asm:(\d+)", text, re.MULTILINE)
    assert frames[1:] == [("bump", "4"), ("both", "9"), ("start", "17")]
    text = gdb(machine, "break m.asm:4", "break m.asm:18")
    assert "(3 locations)" in text and "Breakpoint 2 at 0x4008" in text


def test_gdb_finds_the_caller_of_a_routine_that_is_in_a_macro(tmp_path, start, gdb):
    source = "two macro\n inca\n incb\n endm\n org $4000\ntop bsr sub\n bra top\nsub two\n rts\n"
    write(tmp_path / "sub.asm", source)
    text = gdb(start("sub.asm"), "break sub.asm:3", "continue", "bt")
    assert re.findall(r"^#\d .*?(\w+) \(", text, re.MULTILINE)[1:] == ["two", "sub", "top"]


def load_module(machine, folder, name, source):
    program = module(name, ("start clrb", "5f"), ("Read os9 F$Exit", "103f06"))
    write(folder / source, program.text)
    write(folder / name, program.code)
    write(folder / f"{name}.lst", program.listing(source))
    machine.call("symbols.load", path=f"{name}.lst")


def test_a_name_that_several_modules_have_must_be_chosen(builtin, tmp_path):
    load_module(builtin, tmp_path, "One", "one/drv.asm")
    first = builtin.call("break.add", address="Read")
    load_module(builtin, tmp_path, "Two", "two/drv.asm")
    for pending in False, True:
        with pytest.raises(draig.Error, match="One:Read, Two:Read"):
            builtin.call("break.add", address="Read", pending=pending)
    with pytest.raises(draig.Error, match="two/drv.asm:4, .*one/drv.asm:4"):
        builtin.call("break.add", address="drv.asm:4")
    assert builtin.call("break.list")["breakpoints"][0]["space"] == first["space"] == "module:One"
    assert builtin.call("break.add", address="Two:Read")["space"] == "module:Two"
    assert builtin.call("break.add", address="one/drv.asm:4")["space"] == "module:One"
    builtin.call("os9.launch", path="One")
    assert builtin.call("symbols.lookup", address="Read")["module"] == "One"


def test_a_line_that_went_into_two_modules_stops_in_both(builtin, tmp_path):
    write(tmp_path / "exit.inc", " clrb\n os9 F$Exit\n")
    for name in "One", "Two":
        head = f" mod eom,name,$11,$81,start,256\nname fcs /{name}/\n"
        write(tmp_path / f"{name}.asm", head + "start use exit.inc\n emod\neom equ *\n")
        builtin.call("program.load", path=f"{name}.asm")
    assert builtin.call("break.add", address="exit.inc:2")["places"] == 2
    builtin.call("input.type", text="one\ntwo\n")
    assert [builtin.call("exec.run", seconds=5)["module"] for _ in range(2)] == ["One", "Two"]


def test_a_system_call_is_no_place_for_a_breakpoint(builtin):
    with pytest.raises(draig.Error, match="catch syscall F\\$Fork"):
        builtin.call("break.add", address="F$Fork")
    assert builtin.evaluate("F$Fork") == 3
