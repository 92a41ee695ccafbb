"""The debug adapter on a daemon that it shares with others, and under ill-formed requests."""

import copy
import random
import shutil

import pytest
from dap_session import DapSession


@pytest.fixture
def counting(start, source, tmp_path):
    return start(shutil.copy(source / "tests/dap/count.asm", tmp_path))


def top_frame(editor, stop):
    return editor.ask("stackTrace", threadId=stop["threadId"])["stackFrames"][0]


def test_the_editor_follows_gdb_and_a_script(counting, attach_editor, live_gdb, tmp_path):
    editor, stop = attach_editor(counting)
    gdb = live_gdb(counting)

    def check(reason):
        stop = editor.wait("stopped")
        pc = counting.call("cpu.get")["pc"]
        assert stop["reason"] == reason
        assert int(top_frame(editor, stop)["instructionPointerReference"], 16) == pc
        return stop

    gdb.ask("stepi")
    check("step")
    gdb.ask("tbreak *add")
    gdb.ask("continue")
    assert "hitBreakpointIds" not in check("breakpoint")
    counting.call("exec.step", reverse=True)
    check("step")

    path = str(tmp_path / "count.asm")
    [mine] = editor.ask("setBreakpoints", source={"path": path}, lines=[7])["breakpoints"]
    assert "decb" in gdb.ask("continue")
    assert check("breakpoint")["hitBreakpointIds"] == [mine["id"]]
    gdb.ask("set $x = 0x1234")
    editor.wait("invalidated")
    assert editor.ask("evaluate", expression="x")["result"] == "$1234 (4660)"

    counting.call("break.remove", id=mine["id"])
    assert not editor.wait("breakpoint")["breakpoint"]["verified"]
    counting.resume()
    editor.wait("continued")
    editor.ask("pause", threadId=stop["threadId"])
    assert counting.wait_stop()["reason"] == check("pause")["reason"]


@pytest.mark.parametrize(
    "command, arguments, runs",
    [
        ("disconnect", {}, True),
        ("disconnect", {"suspendDebuggee": True}, False),
        ("disconnect", {"terminateDebuggee": True}, True),
        ("terminate", {}, True),
    ],
)
def test_leaving_a_process_leaves_the_machine(builtin, attach_editor, command, arguments, runs):
    editor, _ = attach_editor(builtin, process="ticker")
    editor.ask(command, **arguments)
    assert builtin.call("machine.status")["running"] == runs
    assert builtin.call("break.list")["breakpoints"] == []


def test_the_end_of_an_attached_process_is_reported(builtin, attach_editor, source, tmp_path):
    program = shutil.copy(source / "tests/dap/greet.asm", tmp_path)
    pid = builtin.call("program.load", path=program, start=True)["stop"]["pid"]
    editor, stop = attach_editor(builtin, pid=pid)
    assert stop["threadId"] == pid
    editor.ask("restart")
    editor.wait("initialized")
    editor.ask("configurationDone")
    editor.ask("continue", threadId=pid)
    assert editor.wait("exited") == {"exitCode": 7}
    editor.wait("terminated")


def sound_requests(editor, thread, path):
    """Arguments for each request that acts within a session, good until the machine next runs."""
    frame = top_frame(editor, {"threadId": thread})["id"]
    scope = editor.ask("scopes", frameId=frame)["scopes"][0]["variablesReference"]
    source = {"path": path, "sourceReference": 0}
    editor.ask("draig.sourceEdited", source=source)
    target = editor.ask("gotoTargets", source=source, line=4)["targets"][0]["id"]
    conditions = {"condition": "a", "hitCondition": "2"}
    memory = {"memoryReference": "0x5000", "offset": 1}
    step = {"threadId": thread, "granularity": "instruction"}
    return {
        **dict.fromkeys(["next", "stepIn", "stepOut", "stepBack"], step),
        **dict.fromkeys(["continue", "reverseContinue", "pause"], {"threadId": thread}),
        **dict.fromkeys(["threads", "loadedSources", "configurationDone"], {}),
        "initialize": {"columnsStartAt1": True, "pathFormat": "path"},
        "setBreakpoints": {
            "source": source,
            "breakpoints": [{"line": 5, "logMessage": "{a}", **conditions}],
            "lines": [5],
        },
        "setFunctionBreakpoints": {"breakpoints": [{"name": "add", **conditions}]},
        "setInstructionBreakpoints": {
            "breakpoints": [{"instructionReference": "0x4000", "offset": 3, **conditions}]
        },
        "setDataBreakpoints": {"breakpoints": [{"dataId": "0x5000/2", "accessType": "read"}]},
        "setExceptionBreakpoints": {"filters": ["illegal"]},
        "breakpointLocations": {"source": source, "line": 1, "endLine": 9},
        "dataBreakpointInfo": {
            "name": "total", "variablesReference": scope, "frameId": frame, "bytes": 1,
            "asAddress": False,
        },
        "stackTrace": {"threadId": thread, "startFrame": 0, "levels": 2},
        "modules": {"startModule": 0, "moduleCount": 2},
        "source": {"source": source, "sourceReference": 0},
        "gotoTargets": {"source": source, "line": 4},
        "goto": {"threadId": thread, "targetId": target},
        "exceptionInfo": {"threadId": thread},
        "draig.connection": {},
        "draig.sourceEdited": {"source": source, "text": " nop\n"},
        "scopes": {"frameId": frame},
        "variables": {"variablesReference": scope, "filter": "named", "start": 0, "count": 1},
        "setVariable": {"variablesReference": scope, "name": "total", "value": "1"},
        "setExpression": {"expression": "*table", "value": "1", "frameId": frame},
        "evaluate": {"expression": "table", "frameId": frame, "context": "repl"},
        "completions": {"text": "break to", "column": 9, "line": 1},
        "readMemory": {**memory, "count": 4},
        "writeMemory": {**memory, "data": "AAAA", "allowPartial": True},
        "disassemble": {**memory, "instructionOffset": -2, "instructionCount": 4},
    }


ABSENT = object()
ODD_VALUES = [
    ABSENT, None, True, 0, -1, 1.5, 2**31 - 1, -(2**31) + 1, 2**53, 1e300, "", "é\U0001F409%s{",
    "9" * 3000, [], [[]], [None, 1, "x"], {}, {"": {}},
]


def places_in(value, path=()):
    yield path
    if isinstance(value, (dict, list)):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places_in(value[key], (*path, key))


def spoil(value, path, odd):
    if not path:
        return None if odd is ABSENT else odd
    value = copy.copy(value)
    if len(path) == 1 and odd is ABSENT:
        del value[path[0]]
    else:
        value[path[0]] = spoil(value[path[0]], path[1:], odd)
    return value


def test_every_argument_may_be_missing_or_wrong(counting, attach_editor, tmp_path):
    editor, stop = attach_editor(counting)
    choices = random.Random(6809)

    def sound(command):
        editor.ask("pause")
        return sound_requests(editor, stop["threadId"], str(tmp_path / "count.asm"))[command]

    outcomes = set()
    for command in sound_requests(editor, stop["threadId"], str(tmp_path / "count.asm")):
        for path in list(places_in(sound(command))):
            for odd in [ABSENT, *choices.sample(ODD_VALUES[1:], 6)]:
                response = editor.respond_to(command, spoil(sound(command), path, odd))
                outcomes.add(response["success"])
                assert response["success"] or response["body"]["error"]["format"], response
    assert outcomes == {True, False}
    for command in ["restart", "disconnect"]:
        for odd in [1, "x", {"arguments": 1, "suspendDebuggee": 1}]:
            assert "must be" in editor.respond_to(command, odd)["message"]
    editor.ask("disconnect")
    assert counting.call("break.list")["breakpoints"] == []


@pytest.mark.parametrize("command", ["launch", "attach"])
def test_wrong_settings_are_refused_by_name(bare, build, tmp_path, command):
    names = {
        "launch": ["program", "cwd", "stopOnEntry", "noDebug", "machine", "address", "disks"],
        "attach": ["tokenFile", "pid", "process", "symbols", "stopOnEntry"],
    }
    with DapSession(build / "draig", tmp_path) as editor:
        for name in names[command]:
            for odd in [{}, [[]], [None]]:
                response = editor.respond_to(command, {"connect": bare.address, name: odd})
                assert f'"{name}"' in response["message"]
