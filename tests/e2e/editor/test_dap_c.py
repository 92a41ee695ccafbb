"""C programs in an editor."""

import pytest
from c_programs import GLOBALS, copy_sample, on_demos


@pytest.fixture
def debug(editor, tmp_path):
    """debug(sample, function) launches a sample of tests/data/c, and stops in that function."""

    def launch(name, function, **options):
        *flags, program = copy_sample(tmp_path, name)
        editor.begin("launch", program=program, daemonArgs=flags)
        editor.ask("setFunctionBreakpoints", breakpoints=[{"name": function, **options}])
        editor.ask("configurationDone")
        editor.await_stop()
        return editor

    return launch


def values(editor, reference):
    return {name: row["value"] for name, row in editor.variables(reference).items()}


def evaluate(editor, expression, context="watch", level=0):
    frame = editor.frames[level]["id"]
    return editor.ask("evaluate", expression=expression, context=context, frameId=frame)


@on_demos
def test_hovers_and_scopes(debug, demo):
    editor = debug(demo, "area")
    assert (editor.selected["name"], editor.selected["line"]) == ("area", 13)
    assert list(editor.scopes())[:3] == ["Locals", "Globals", "Registers"]
    listed = editor.variables(editor.scopes()["Globals"])
    for name, expected in GLOBALS.items():
        hover = evaluate(editor, name, "hover")
        assert (hover["type"], hover["result"]) == expected
        assert (listed[name]["type"], listed[name]["value"]) == expected
    assert listed["'main.c'::count"]["value"] == "7"
    assert values(editor, editor.scopes()["Locals"])["scale"] == "2 '\\002'"
    assert values(editor, editor.scopes(editor.frames[1])["Locals"])["p"] == "{x = 6, y = -7}"
    frames = editor.ask("stackTrace", threadId=editor.thread, format={"parameters": True})
    assert frames["stackFrames"][0]["name"].endswith(", scale=2 '\\002')")


@on_demos
def test_structs_arrays_and_pointers_expand_and_can_be_set(debug, demo):
    editor = debug(demo, "area")

    def expand(reference, *names):
        for name in names:
            reference = editor.variables(reference)[name]["variablesReference"]
        return reference

    def assign(reference, name, value):
        return editor.ask("setVariable", variablesReference=reference, name=name, value=value)

    in_main = editor.scopes(editor.frames[1])["Locals"]
    assert values(editor, expand(in_main, "s", "at")) == {"x": "3", "y": "-4"}
    assert expand(in_main, "s", "next") == 0
    linked = assign(expand(in_main, "s"), "next", "s")
    name = expand(linked["variablesReference"], "name")
    assert assign(name, "[2]", "121 'y'")["value"] == "121 'y'"
    assert evaluate(editor, "s->next->name", level=1)["result"] == '"boy\\000\\000"'
    row = expand(editor.scopes()["Globals"], "grid", "[1]")
    assign(row, "[2]", "guard + 1")
    page = editor.ask("variables", variablesReference=row, filter="indexed", start=2, count=5)
    assert [(v["evaluateName"], v["value"]) for v in page["variables"]] == [("grid[1][2]", "1235")]
    refusal = editor.refusal("setVariable", variablesReference=row, name="[0]", value="z")
    assert "no symbol 'z'" in refusal

    editor.ask("setExpression", expression="p->y", value="5", frameId=editor.selected["id"])
    editor.stop_after("stepOut")
    assert values(editor, editor.scopes()["Locals"])["area returned"] == "120"


def test_a_large_array_is_listed_whole(debug):
    editor = debug("cmoc/demo.bin", "area")
    array = evaluate(editor, "*(char *) 0@2500")
    assert array["indexedVariables"] == len(editor.variables(array["variablesReference"])) == 2500


def test_a_watch_falls_back_on_registers_but_a_hover_does_not(debug):
    editor = debug("cmoc/demo.bin", "initial")
    frame = editor.selected["id"]
    assert evaluate(editor, "s")["type"] == "Shape *"
    assert evaluate(editor, "s")["memoryReference"] == evaluate(editor, "first")["memoryReference"]
    assert evaluate(editor, "x")["result"].startswith("$")
    assert "'x'" in editor.refusal("evaluate", expression="x", context="hover", frameId=frame)
    assert "==" in editor.refusal("evaluate", expression="guard++", context="hover", frameId=frame)
    assert editor.console("guard += 1", editor.selected) == "1235"
    assert "s: Shape *" in editor.console("locals", editor.frames[1])


@on_demos
def test_conditions_and_data_breakpoints_are_c(debug, demo):
    editor = debug(demo, "fact", condition="count == 101 && n == 2")
    assert evaluate(editor, "n")["result"] == "2"
    wanted = [
        editor.ask("dataBreakpointInfo", variablesReference=editor.scopes()["Locals"], name="r"),
        editor.ask("dataBreakpointInfo", frameId=editor.selected["id"], name="grid[1][2]"),
    ]
    editor.ask("setFunctionBreakpoints", breakpoints=[])
    editor.ask("setDataBreakpoints", breakpoints=[{"dataId": info["dataId"]} for info in wanted])
    for function, expression in (("fact", "r == 1"), ("main", "grid[1][2] == guard")):
        assert editor.stop_after("continue")["reason"] == "data breakpoint"
        assert (editor.selected["name"], evaluate(editor, expression)["result"]) == (function, "1")
