"""The debug console: commands in the selected frame, and answers for the guest."""

import pytest

CALLER = """\
        org     $4000
start   lds     #$7000
        ldx     #$ABCD
        pshs    x
call    bsr     inner
        swi
inner   pshs    a,b
deep    puls    a,b,pc
        end     start
"""


@pytest.fixture
def in_a_call(editor, tmp_path):
    (tmp_path / "caller.asm").write_text(CALLER)
    editor.begin("launch", program="caller.asm").break_at(tmp_path / "caller.asm", 8)
    editor.stop_after("configurationDone")
    return editor.frames[:2]


def test_commands_use_a_callers_registers(editor, in_a_call):
    inner, caller = in_a_call
    assert editor.console("x s 2", inner).startswith("$6FFA")
    assert editor.console("x s 2", caller).split()[:3] == ["$6FFE", "AB", "CD"]
    assert "S=$6FFA" in editor.console("regs", inner)
    assert "S=$6FFE" in editor.console("regs", caller)
    assert "A=" not in editor.console("regs", caller)
    assert "bsr inner" in editor.console("dis", caller).split("\n")[1]
    assert "caller.asm:5" in editor.console("line", caller)
    editor.console("poke s $11", caller)
    assert editor.console("[$6FFE]").startswith("$11CD")
    for line, reason in ("set a 1", "cannot be set"), ("x y", "not saved"):
        assert reason in editor.refusal("evaluate", expression=line, context="repl",
                                        frameId=caller["id"])


@pytest.mark.parametrize("system", ["builtin", "nitros9"])
def test_commands_use_the_memory_of_a_sleeping_process(request, editor, system):
    machine = request.getfixturevalue(system)
    editor.begin("attach", connect=machine.address, process="shell").stop_after("configurationDone")
    frame, pid = editor.selected, editor.thread
    for line in "regs", "x s 8", "x 0 256", "bt", "find $87 $CD":
        assert editor.console(line, frame) == editor.console(f"{line} pid {pid}")
        assert editor.console(line, frame) != editor.console(line)
    assert editor.console("x 0 16 space system", frame) == editor.console("x 0 16 space system")
    editor.console("set y $1234", frame)
    assert machine.call("cpu.get", pid=pid)["y"] == 0x1234


def answer(editor, line):
    """The guest starts to read a moment after it writes its prompt."""
    while "I$Read" not in editor.console("procs"):
        pass
    assert editor.console(line) == "(typed at the guest)"


def test_a_line_goes_to_a_guest_that_waits_for_one(editor):
    editor.begin("launch", speed="max").ask("configurationDone")
    editor.await_output("$ ")
    answer(editor, "hanoi 2")
    editor.await_output("3 moves")
    assert editor.console("p 84/2").startswith("$2A")
    editor.stop_after("pause")
    assert editor.console("84/2").startswith("$2A")
    assert "`enter TEXT`" in editor.refusal("evaluate", expression="84/1/2 03:04", context="repl")


def test_a_shell_that_sleeps_at_its_prompt_takes_a_line(nitros9, editor):
    editor.begin("attach", connect=nitros9.address, stopOnEntry=False).ask("configurationDone")
    assert editor.console("dir") == "(typed at the guest)"
    editor.await_output("CMDS")


def test_an_expression_is_evaluated_while_a_program_is_busy(editor, tmp_path):
    (tmp_path / "busy.asm").write_text(
        " mod size,name,Prgrm+Objct,ReEnt,start,256\nname fcs /Busy/\nstart bra start\n"
        " emod\nsize equ *\n"
    )
    editor.begin("launch", program="busy.asm").ask("configurationDone")
    assert editor.console("84/2").startswith("$2A")


def test_a_key_that_the_guest_lacks_is_refused(editor):
    editor.begin("launch", speed="max").ask("configurationDone")
    editor.await_output("$ ")
    answer(editor, "y")
    while "I$Read" not in editor.console("procs"):
        pass
    editor.await_output("$ ")
    assert "no key" in editor.refusal("evaluate", expression="café", context="repl")


@pytest.mark.parametrize(
    "disk, time", [("nos9-l2-6809.dsk", "2000/01/02 03:04:05"), ("os9-l1-d64.dsk", "84/01/02")]
)
def test_a_real_system_is_told_the_time(editor, media, disk, time):
    editor.begin("launch", program=str(media(disk)), speed="max").ask("configurationDone")
    editor.await_output("time ?")
    answer(editor, time)
    editor.await_output("shell")
