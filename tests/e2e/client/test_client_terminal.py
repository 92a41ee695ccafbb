"""The prompt, the console and the full screen, in tmux."""

import os
import re
import select
import signal

import pytest
from terminal import PATIENCE, Terminal

SOURCE = """\
        org     $4000
start   lds     #$8000
        clra
again   inca
        sta     total
        bsr     twice
        bra     again
twice   tfr     a,b
        aslb
        rts
total   fcb     0
        end     start
"""


@pytest.fixture
def machine(start, tmp_path):
    (tmp_path / "count.asm").write_text(SOURCE)
    return start("--machine", "bare", "count.asm")


@pytest.fixture
def attach(terminal, build):
    def attach_to(machine, *options, before=()):
        terminal.launch(*before, build / "draig", "--connect", machine.address, *options)
        terminal.expect_line("draig>")
        return terminal

    return attach_to


def leave(terminal):
    terminal.enter("quit")
    terminal.expect("status 0")


def test_a_stop_does_not_garble_the_line(machine, attach):
    terminal = attach(machine)
    terminal.type("print 1 + ")
    terminal.expect_line("draig> print 1 +")
    machine.call("break.add", address="twice")
    machine.call("exec.run")
    terminal.expect("Breakpoint 1", "count.asm:8")
    terminal.expect_line("draig> print 1 +")
    assert terminal.text().count("print 1") == 1
    terminal.enter("41")
    terminal.expect("$2A")
    leave(terminal)


def test_control_c_pauses(machine, attach):
    terminal = attach(machine)
    terminal.enter("continue")
    terminal.expect_line("draig (running)>")
    terminal.press("C-c")
    terminal.expect_line("draig>")
    assert not machine.call("machine.status")["running"]

    terminal.enter("run")
    terminal.expect("Working for", "Ctrl-C pauses")
    terminal.press("C-c")
    terminal.expect_line("draig>")
    assert terminal.text().count("Paused") == 2 and "Working" not in terminal.text()
    terminal.press("C-d")
    terminal.expect("status 0")


def test_completion_history_and_repeats(machine, attach):
    terminal = attach(machine)
    terminal.type("tbr\ttwi\t")
    terminal.expect_line("draig> tbreak twice")
    terminal.type("\t\t")
    terminal.expect("ignore")
    terminal.press("Enter")
    terminal.enter("x $1230 16")
    terminal.press("Enter")
    terminal.expect("$1240")
    leave(terminal)

    attach(machine).press("Up", "Up")
    terminal.expect_line("draig> x $1230 16")


def test_a_second_terminal_finds_draig_run(terminal, build, run):
    terminal.launch(build / "draig", "run", "--machine", "bare", "--paused", "-i", "-c", "set x 77")
    terminal.expect_line("draig>")
    assert "X=$004D" in run(build / "draig", "-c", "regs").stdout
    leave(terminal)


def test_console(builtin, attach):
    terminal = attach(builtin)
    terminal.enter("console")
    terminal.expect("Ctrl-] leaves")
    terminal.type("hanoi 9")
    terminal.press("BSpace", "2", "Enter")
    terminal.expect("$ hanoi 2", "3 moves")
    terminal.press("C-]")
    terminal.expect_line("draig (running)>")
    assert not terminal.is_full_screen()

    terminal.enter("console")
    terminal.expect("Ctrl-] leaves")
    builtin.call("exec.pause")
    terminal.expect("Paused")
    leave(terminal)


def test_the_console_says_which_keys_the_guest_lacks(builtin, attach):
    terminal = attach(builtin)
    terminal.enter("console")
    terminal.expect("Ctrl-] leaves")
    terminal.type("é")
    terminal.expect("Not typed: the keyboard has no key")
    terminal.type("hanoi")
    terminal.expect("$ hanoi", "RUNNING")
    terminal.press("F12")
    terminal.expect("Not typed: the guest's keyboard has no such key")
    terminal.press("C-]")
    terminal.expect_line("draig (running)>")
    leave(terminal)


def test_function_keys_step_in_the_panes(machine, attach):
    terminal = attach(machine, "--tui")
    terminal.expect("count.asm", ">   2  start", "Registers", "Stack", "PAUSED")
    terminal.type("echo kept")
    for key, line in ("F7", 3), ("F7", 4), ("F8", 5), ("F8", 6), ("F7", 8), ("F9", 7):
        terminal.press(key)
        terminal.expect(f">   {line}  ")
    terminal.press("S-F8")
    terminal.expect(">   6  ")
    terminal.expect_line("draig> echo kept")
    terminal.press("F2")
    terminal.expect("Disassembly", ">$4009")
    terminal.press("F5")
    terminal.expect("RUNNING")
    terminal.press("F6")
    terminal.expect("PAUSED")


def test_f6_ends_a_long_command_and_other_keys_wait(machine, attach):
    terminal = attach(machine, "--tui")
    terminal.enter("run")
    terminal.expect("Working for")
    terminal.enter("print 6 * 7")
    terminal.type("echo later")
    terminal.press("F6")
    terminal.expect("Paused", "$2A")
    terminal.expect_line("draig> echo later")


def test_changes_are_highlighted_without_colour(machine, attach):
    terminal = attach(machine, "--tui", before=["env", "NO_COLOR=1"])
    terminal.expect("PC=$4000")
    terminal.press("F7")
    terminal.expect("PC=$4004")
    styled = terminal.text(styled=True)
    assert re.findall(r"7m(?:\033\[\d+m)*(\$\w+)", styled) == ["$4004", "$58"]
    assert not re.search(r"\033\[([\d;]*;)?[34][0-8][;m]", styled)


def test_any_size_and_the_terminal_is_restored(builtin, attach, terminal):
    terminal.enter("stty -g > before")
    attach(builtin, "--tui").expect("Registers")
    terminal.press("F3")
    terminal.expect("Memory", "Processes", "DAT image")
    terminal.press("F3")
    terminal.expect("Screen", builtin.prompt)
    terminal.press("F3")
    for size in (20, 5), (2, 2), (57, 15), (300, 90), (132, 43):
        terminal.resize(*size)
        terminal.enter("regs")
    terminal.expect("Registers", "Stack", "Memory", "Processes", "DAT image", "Screen")

    terminal.press("C-z")
    terminal.expect("Stopped")
    assert not terminal.is_full_screen()
    terminal.enter("fg; stty -g | cmp - before && echo restored $?")
    terminal.expect("Registers")
    terminal.enter("quit")
    terminal.expect("restored 0")
    assert not terminal.is_full_screen()


def test_a_long_answer_covers_the_panes(machine, attach):
    terminal = attach(machine, "--tui")
    terminal.enter("x $1000 1024")
    terminal.expect("$13F0", "$1300")
    terminal.press(*["PageUp"] * 4)
    terminal.expect("$1000  00")
    terminal.enter("view memory total")
    terminal.expect("Memory at total")


def test_a_silent_and_a_lost_daemon(machine, attach):
    terminal = attach(machine, "--tui")
    machine.process.send_signal(signal.SIGSTOP)
    terminal.enter("regs")
    terminal.expect("Working")
    terminal.press("C-c")
    terminal.expect("Ctrl-C gives up")
    terminal.press("C-c")
    terminal.expect("stopped waiting", "NOT ANSWERING")
    machine.process.send_signal(signal.SIGCONT)
    terminal.expect("PAUSED")

    machine.close()
    terminal.expect("NO DAEMON", "lost the daemon")
    terminal.enter("help regs")
    terminal.expect("Show the registers")
    leave(terminal)


@pytest.mark.parametrize("command", ["tui off", "tui on", "console", "run"])
def test_the_client_ends_with_its_terminal(machine, attach, command):
    terminal = attach(machine, "--tui", before=["env", "ASAN_OPTIONS=detect_leaks=0"])
    terminal.enter(command)
    terminal.expect({"console": "Ctrl-] leaves", "run": "Working"}.get(command, "draig>"))
    process = os.pidfd_open(terminal.foreground())
    terminal.hang_up()
    ended = select.select([process], [], [], PATIENCE)[0]
    os.close(process)
    assert ended


def test_gdb_the_panes_and_a_script_stay_right_together(machine, attach, build, tmp_path):
    panes = attach(machine, "--tui")
    gdb = Terminal(tmp_path, height=60)

    def all_agree(line):
        registers = machine.call("cpu.get")
        panes.expect("PAUSED", f">   {line}  ", f"A=${registers['a']:02X}")
        panes.expect(f"PC=${registers['pc']:04X}")
        gdb.expect_line("(gdb)")
        gdb.enter('printf "at %x with %d\\n", $pc, $a')
        gdb.expect(f"at {registers['pc']:x} with {registers['a']}")

    try:
        gdb.launch(build / "draig", "gdb", "--connect", machine.address, "--", "-nx")
        gdb.expect_line("(gdb)")
        gdb.enter("tbreak twice")
        gdb.enter("continue")
        assert machine.wait_stop()["reason"] == "breakpoint"
        all_agree(8)

        panes.press("F7")
        assert machine.wait_stop()["reason"] == "step"
        all_agree(9)

        machine.call("exec.step", count=4)
        machine.call("cpu.set", a=0x55)
        all_agree(5)

        machine.take_events()
        gdb.enter("continue")
        panes.expect("RUNNING")
        panes.enter("tbreak count.asm:7")
        assert machine.wait_stop()["reason"] == "breakpoint"
        all_agree(7)

        gdb.enter("detach")
        leave(gdb)
    finally:
        gdb.hang_up()
