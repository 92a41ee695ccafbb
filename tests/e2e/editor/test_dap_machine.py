"""The scopes for cycles and devices, Jump to Cursor, and the way to the daemon for an extension."""

import pytest


def values(editor, reference):
    return {name: row["value"] for name, row in editor.variables(reference).items()}


def test_the_cycles_scope_times_a_step_in_either_direction(editor, program):
    editor.begin("launch", program=str(program("dots.asm")), stopOnEntry=True)
    editor.stop_after("configurationDone")
    assert list(editor.scopes()) == ["Variables", "Registers", "Flags", "Cycles"]
    for command, since, total in ("next", 3, 3), ("next", 5, 8), ("stepBack", -5, 3):
        editor.stop_after(command)
        cycles = values(editor, editor.scopes()["Cycles"])
        assert (cycles["since last stop"], cycles["since power-on"]) == (str(since), str(total))


@pytest.mark.parametrize("name", ["coco3", "dragon64", "dragon128"])
def test_the_devices_scope_has_every_chip(start, editor, name):
    machine = start("--machine", name)
    machine.call("exec.run", cycles=100000)
    editor.begin("attach", connect=machine.address).stop_after("configurationDone")
    chips = editor.variables(editor.scopes()["Devices"])
    for device in machine.call("machine.devices")["devices"]:
        shown = values(editor, chips[device["name"]]["variablesReference"])
        assert {name: int(text.split()[0].replace("$", "0x"), 0) for name, text in shown.items()} \
            == device["registers"]
    assert "field" in values(editor, editor.scopes()["Cycles"])["beam"]
    register = {"variablesReference": editor.scopes()["Cycles"], "name": "time"}
    assert "cannot be set" in editor.refusal("setVariable", **register, value="1")
    assert editor.ask("dataBreakpointInfo", **register)["dataId"] is None


def jump(editor, path, line):
    (target,) = editor.ask("gotoTargets", source={"path": str(path)}, line=line)["targets"]
    assert editor.stop_after("goto", targetId=target["id"])["reason"] == "goto"
    assert editor.selected["line"] == target["line"]


def test_a_jump_passes_over_code(editor, program):
    dots = program("dots.asm")
    editor.begin("launch", program=str(dots), stopOnEntry=True).stop_after("configurationDone")
    jump(editor, dots, 8)
    editor.stop_after("next")
    assert [editor.console(name) for name in ("x", "d")] == ["$00 (0)", "$1234 (4660)"]
    jump(editor, dots, 1)
    assert editor.selected["line"] == 2
    assert editor.refusal("gotoTargets", source={"path": str(dots)}, line=13)


def test_a_jump_within_a_module(editor, program):
    average = program("average.asm")
    editor.begin("launch", program=str(average), stopOnEntry=True, stopOnExit=True)
    editor.stop_after("configurationDone")
    jump(editor, average, 25)
    assert editor.text_at(editor.selected) == "clrb"
    assert editor.stop_after("continue")["reason"] == "exit"
    assert "Average" not in editor.output("stdout")


def test_a_process_cannot_jump_to_a_module_that_it_has_not_mapped(editor, program):
    average = program("average.asm")
    editor.begin("launch", program=str(average), stopOnEntry=True).stop_after("configurationDone")
    (target,) = editor.ask("gotoTargets", source={"path": str(average)}, line=25)["targets"]
    ticker = next(t["id"] for t in editor.ask("threads")["threads"] if "Ticker" in t["name"])
    refusal = editor.refusal("goto", threadId=ticker, targetId=target["id"])
    assert "not in this process's memory" in refusal


def test_an_extension_learns_how_to_reach_the_daemon(bare, editor):
    editor.begin("attach", connect=bare.address)
    assert editor.ask("draig.connection") == {"host": "127.0.0.1", "port": bare.port}


@pytest.mark.parametrize(
    "name, settings, is_told",
    [("dots.asm", {}, True), ("dots.asm", {"machine": "bare"}, False), ("average.asm", {}, False)],
)
def test_a_launch_says_when_it_chose_the_bare_machine(editor, program, name, settings, is_told):
    editor.begin("launch", program=str(program(name)), **settings)
    assert ('set "machine"' in editor.output("console")) == is_told
