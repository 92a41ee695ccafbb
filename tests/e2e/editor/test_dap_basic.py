"""An editor debugs a BASIC program in its .bas file."""

import pytest
from basic_machine import MACHINES

PROGRAM = """10 DIM Q(1,2):N$="HI"

20 FOR I=1 TO 3
30 GOSUB 100
40 NEXT
50 PRINT 1/0
100 Q(1,2)=I
110 RETURN
"""


@pytest.mark.parametrize("name", MACHINES)
def test_a_basic_file_is_debugged(editor, media, tmp_path, name):
    path = tmp_path / "game.bas"
    path.write_text(PROGRAM)
    editor.begin("launch", program=str(path), machine=name, romDir=str(media()), stopOnEntry=True)
    wanted = [{"line": 8, "condition": "I=2"}, {"line": 2}]
    marks = editor.ask("setBreakpoints", source={"path": str(path)}, breakpoints=wanted)
    assert [mark["verified"] for mark in marks["breakpoints"]] == [True, False]

    def after(command):
        return editor.stop_after(command)["reason"], [frame["line"] for frame in editor.frames]

    editor.ask("configurationDone")
    assert (editor.await_stop()["reason"], editor.selected["line"]) == ("entry", 1)
    assert after("continue") == ("breakpoint", [8, 4, 3])
    variables = editor.variables(editor.scopes()["Variables"])
    assert (variables["N$"]["value"], variables["I"]["value"]) == ('"HI"', "2")
    assert editor.variables(variables["Q()"]["variablesReference"])["Q(1,2)"]["value"] == "2"
    frame = editor.selected["id"]
    hover = editor.ask("evaluate", expression="N$", frameId=frame, context="hover")
    assert hover["result"] == '"HI"'
    assert "HI" in editor.console("basic print N$", editor.selected)
    assert "cannot" in editor.refusal("setExpression", expression="A", value="1", frameId=frame)
    assert after("stepBack") == ("step", [7, 4, 3])
    assert after("stepIn")[1] == [8, 4, 3]
    assert after("stepOut") == ("step", [5, 3])
    assert after("next") == ("step", [4, 3])
    assert after("next") == ("step", [5, 3])
    assert after("continue") == ("exception", [6])
    assert after("reverseContinue") == ("breakpoint", [8, 4, 3])
