"""What an editor shows at a stop: code with no source, a crash, and the end of the program."""

import pytest

LOOP = bytes.fromhex("8601 4c 8d02 20fb 39")  # lda #1, then inca and bsr to an rts for ever


@pytest.fixture
def raw(editor, tmp_path):
    (tmp_path / "loop.bin").write_bytes(LOOP)
    editor.begin("launch", program="loop.bin", address="$2000", stopOnEntry=True)
    editor.stop_after("configurationDone")
    return editor


def test_code_with_no_source_is_shown_disassembled_with_its_registers_first(raw):
    assert raw.text_at(raw.selected) == "$2000 lda #$01 ; 8601"
    assert list(raw.scopes())[0] == "Registers"
    listing = raw.selected["source"]
    for _ in range(3):
        raw.stop_after("stepIn")
    assert [raw.text_at(frame)[:9] for frame in raw.frames[:2]] == ["$2007 rts", "$2003 bsr"]
    assert [frame["source"] for frame in raw.frames[:2]] == [listing, listing]


def test_a_disassembly_is_made_again_when_the_code_changes(raw):
    raw.console("poke $2002 $4A")
    raw.stop_after("next")
    assert raw.text_at(raw.selected) == "$2002 deca ; 4a"


def test_a_disassembly_takes_breakpoints_and_jumps(raw):
    listing, line = raw.selected["source"], raw.selected["line"]
    heading, branch = raw.break_at(listing, 1, line + 3)
    assert (heading["verified"], branch["verified"]) == (False, True)
    assert raw.stop_after("continue")["hitBreakpointIds"] == [branch["id"]]
    assert raw.text_at(raw.selected).startswith("$2005 bra")
    (target,) = raw.ask("gotoTargets", source=listing, line=line)["targets"]
    raw.stop_after("goto", targetId=target["id"])
    assert raw.selected["line"] == line
    of_another_session = {**listing, "name": "$4000 disassembly"}
    assert "known reference" in raw.refusal("setBreakpoints", source=of_another_session)


def test_a_stop_in_the_kernel_selects_the_kernel_and_a_pause_the_process(builtin, editor):
    editor.begin("attach", connect=builtin.address, process="ticker")
    editor.stop_after("configurationDone")
    assert "F$Sleep" in editor.text_at(editor.selected)
    editor.console("break swi2_gate")
    editor.stop_after("continue")
    assert editor.selected is editor.frames[0] and "moduleId" not in editor.selected


def test_a_pause_in_a_real_kernel_shows_code(nitros9, editor):
    editor.begin("attach", connect=nitros9.address).stop_after("configurationDone")
    assert "Krn+" in editor.text_at(editor.selected)
    assert "pc" in editor.variables(editor.scopes()["Registers"])


def check_crash(editor, reason):
    assert editor.stop_after("configurationDone")["reason"] == "exception"
    assert editor.selected is editor.frames[0]
    info = editor.ask("exceptionInfo", threadId=editor.thread)
    assert info["exceptionId"] == "crash" and reason in info["description"]
    assert reason in editor.output("console")


def test_a_crash_stops_by_default_and_says_why(editor, program):
    editor.begin("launch", program=str(program("crash.asm")))
    check_crash(editor, "where it has no memory")
    editor.break_at(program("crash.asm"), 7)
    editor.stop_after("reverseContinue")
    assert editor.text_at(editor.selected) == "rts"
    assert "not stopped at an exception" in editor.refusal("exceptionInfo", threadId=editor.thread)


def test_so_does_a_crash_with_no_os9(editor, tmp_path):
    (tmp_path / "wild.asm").write_text(" org $4000\n nop\n fcb $14\n")
    check_crash(editor.begin("launch", program="wild.asm"), "$14")


@pytest.mark.parametrize("disk", ["nos9-l2-6809.dsk", "nos9-l2-6309.dsk", "nos9-l1-d64.dsk"])
def test_so_does_a_crash_on_a_real_system(editor, program, media, disk):
    disks = [str(media(disk))]
    editor.begin("launch", program=str(program("crash.asm")), disks=disks, speed="max")
    editor.ask("configurationDone")
    editor.await_output("time ?")
    editor.console("enter 2000/01/02 03:04:05")
    assert editor.await_stop()["reason"] == "exception"
    assert "Crash" in {t["id"]: t["name"] for t in editor.ask("threads")["threads"]}[editor.thread]


def test_one_can_run_back_from_the_end_of_a_program(editor, program):
    average = program("average.asm")
    editor.begin("launch", program=str(average), stopOnExit=True)
    stop = editor.stop_after("configurationDone")
    assert (stop["reason"], stop["description"]) == ("exit", "Ended with status 0")
    assert editor.text_at(editor.selected) == "os9 F$Exit"
    assert "Average: 082" in editor.output("stdout")
    assert (editor.take("exited"), editor.take("terminated")) == ([{"exitCode": 0}], [])

    editor.break_at(average, 48)
    editor.stop_after("reverseContinue")
    assert editor.text_at(editor.selected) == "divide ldd total,u"
    editor.break_at(average)
    assert editor.stop_after("continue")["reason"] == "exit"
    editor.ask("continue", threadId=editor.thread)
    editor.wait("terminated")


def test_the_end_of_an_earlier_process_with_the_same_id_is_passed(builtin, editor, program):
    builtin.shell("hanoi 1")
    pid = builtin.call("os9.launch", path=str(program("average.asm")))["pid"]
    editor.begin("attach", connect=builtin.address, pid=pid, stopOnExit=True)
    editor.stop_after("configurationDone")
    assert "start of history" in editor.stop_after("reverseContinue")["description"]
    assert editor.stop_after("continue")["reason"] == "exit"
    assert editor.text_at(editor.selected) == "os9 F$Exit"
    assert editor.selected["moduleId"] == "Average"


@pytest.mark.parametrize("setting", [{}, {"stopOnExit": True, "noDebug": True}])
def test_the_session_otherwise_ends_with_the_program(editor, program, setting):
    editor.begin("launch", program=str(program("average.asm")), **setting).ask("configurationDone")
    assert editor.wait("exited") == {"exitCode": 0}
    editor.wait("terminated")
