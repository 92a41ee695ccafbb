"""lwasm's instructions `break` and `log`, which act only in a program whose source has them."""

import pytest
from listings import Source, write

PROGRAM = Source(
    0x4000,
    (" pragma emuext", ""),
    (" org $4000", ""),
    ("start inca", "4c"),
    (" log", "103e"),
    (" fdb format,word,byte,byte,word,text", "401440394039403940394037"),
    (" inca", "4c"),
    (" break", "113e"),
    ("done bra done", "20fe"),
    ('format fcc "%hu,%hhu %hhd%% %06X <%-3s>"', b"%hu,%hhu %hhd%% %06X <%-3s>".hex()),
    (" fcb 10,0,0,0,0,0,0,0", "0a00000000000000"),
    ('text fcn "A"', "4100"),
    ("byte", ""),
    ("word fdb $FE01", "fe01"),
)
MESSAGE = "65025,254 -2% 00FE01 <A  >"


@pytest.fixture(params=[("e.asm", "6809"), ("e.bin", "6809"), ("e.asm", "6309")], ids="-".join)
def machine(request, tmp_path, start):
    write(tmp_path / "e.asm", PROGRAM.text)
    write(tmp_path / "e.bin", PROGRAM.decb())
    write(tmp_path / "e.lst", PROGRAM.listing("e.asm"))
    path, cpu = request.param
    return start("--machine", "bare", "--cpu", cpu, "--stop-at-entry", path)


def test_log_prints_and_break_stops(machine):
    assert machine.read(0x4000, len(PROGRAM.code)) == PROGRAM.code
    before = machine.call("cpu.get")
    stop = machine.call("exec.run", cycles=1000)
    assert (stop["reason"], stop["symbol"]) == ("breakpoint", "done") and "$4010" in stop["detail"]
    assert machine.wait_event("log").params == {"text": MESSAGE}
    after = machine.call("cpu.get")
    assert (after["a"], after["s"]) == (before["a"] + 2, before["s"])


def test_history_replays_them_without_a_second_message(machine):
    machine.call("exec.run", cycles=1000)
    assert machine.call("exec.step", count=2, reverse=True)["pc"] == 0x400F
    assert len(machine.take_events("log")) == 1


def test_the_prompt_steps_over_them(machine, client):
    text = client(machine, "next", "next", "next", "continue")
    assert f"Log: {MESSAGE}" in text and "Breakpoint: the program's break instruction" in text
    assert "<start+1>  log" in text and "<start+16>  break" in text


def test_gdb_and_an_editor_stop_at_a_break(machine, gdb, attach_editor):
    assert "done () at" in gdb(machine, "continue", "disconnect")
    machine.call("exec.pause")
    machine.call("cpu.set", pc=0x400F)
    editor, stop = attach_editor(machine)
    editor.ask("continue", threadId=stop["threadId"])
    assert editor.wait("stopped")["reason"] == "breakpoint"


def test_without_them_in_the_source_the_codes_stay_undocumented(tmp_path, start):
    write(tmp_path / "e.asm", "log macro\n fdb $103E\n endm\n org $4000\nstart log\n end start\n")
    machine = start("e.asm")
    machine.call("break.catch", event="illegal")
    assert machine.call("exec.run", cycles=100)["reason"] == "catchpoint"


def test_a_run_backwards_stops_after_a_break(machine):
    forwards = machine.call("exec.run", cycles=1000)
    machine.call("exec.run", cycles=10000)
    backwards = machine.call("exec.run", reverse=True)
    assert (backwards["reason"], backwards["cycles"]) == ("breakpoint", forwards["cycles"])
    assert machine.call("exec.run", reverse=True)["reason"] == "history_start"
    assert len(machine.take_events("log")) == 1
