"""Backtraces, locals, results, breakpoints and watchpoints in C programs."""

import draig
import pytest
from c_programs import copy_sample, on_demos, place_of, run_to


def calls(machine):
    """The C frames of the backtrace, such as "fact(3)"."""
    return [
        "{}({})".format(frame["function"], ", ".join(row["text"] for row in frame["arguments"]))
        for frame in machine.call("stack.backtrace")["frames"]
        if frame.get("language") == "c" and not frame["guess"]
    ]


def texts(machine, frame=0):
    return {name: row["text"] for name, row in machine.variables(frame).items()}


@on_demos
def test_every_frame_has_its_arguments_and_locals(sample, demo):
    machine = sample(demo)
    run_to(machine, "fact", condition="n == 1")
    assert calls(machine) == ["fact(1)", "fact(2)", "fact(3)", "fact(4)", "main()"]
    assert [texts(machine, frame)["n"] for frame in range(4)] == ["1", "2", "3", "4"]
    assert [row["kind"] for row in machine.variables().values()] == ["argument", "local"]
    in_main = texts(machine, 4)
    assert list(in_main) == ["i", "p", "buf", "s"]
    assert (in_main["i"], in_main["p"]) == ("3", "{x = 6, y = -7}")
    assert in_main["s"].endswith(" <first>") and in_main["buf"].startswith('"b')
    assert machine.variables(5) == {}


@on_demos
def test_callers_keep_their_locals_at_every_instruction(sample, demo):
    """That includes prologues, epilogues, the library, and OS-9's stack check."""
    machine = sample(demo, "main.c:38")
    pid = machine.call("exec.pause").get("pid")
    seen = set()
    while (frames := machine.call("stack.backtrace")["frames"])[0].get("line") != 40:
        level = [frame.get("function") for frame in frames].index("main")
        assert not frames[level]["guess"], frames
        assert texts(machine, level)["p"] == "{x = 6, y = -7}", frames
        seen |= {frame.get("function") for frame in frames}
        is_slow_loop = frames[0]["function"] == "again"  # gcc6809's sample multiplies by adding
        machine.call("exec.step", kind="out" if is_slow_loop else "into", pid=pid)
    assert seen >= {"area", "helper", "fact"} and ("os9" not in demo or "_stkcheck" in seen)


def test_a_frame_is_found_where_its_code_cannot_be_followed(sample):
    """The case is reached only through a table, and here it never returns."""
    machine = sample("cmoc/more.bin", "more.c:30")
    machine.write("pc", b"\x20\xfe")
    assert calls(machine) == ["pick(2 '\\002')", "main()"]
    assert texts(machine, 1)["f"].endswith(" <twice>")


def test_an_old_return_address_among_the_locals_is_not_a_frame(area):
    """Here the way out seems to end at a local, as it does after a routine that pops arguments."""
    area.write("s", area.evaluate("main.c:39").to_bytes(2, "big"))
    area.write("main.c:39 - 3", b"\xbd\x40\x00")
    area.write("pc", b"\x39")
    assert [call.split("(")[0] for call in calls(area)] == ["area", "main"]
    assert area.inspect("p->y")["value"] == -7


def test_locals_outlive_an_overwritten_return_address(area):
    area.write("u+2", b"\0\0")
    assert area.inspect("p->y")["value"] == -7


def test_blocks_hide_and_end_variables(sample):
    machine = sample("cmoc/more.bin", "more.c:48")
    assert texts(machine) == {"n": "1", "t": "2"}
    run_to(machine, "more.c:52")
    assert texts(machine) == {"n": "1", "t": "1", "u": "2 '\\002'"}


@on_demos
def test_statics_go_by_file(sample, demo):
    machine = sample(demo)
    with pytest.raises(draig.Error, match="(?=.*main.c:helper)(?=.*shape.c:helper)"):
        machine.call("break.add", address="helper")
    assert place_of(run_to(machine, "main.c:helper", ignore=1)) == "main.c:20"
    assert texts(machine) == {"v": "1", "calls": "1"}
    assert machine.inspect("count")["value"] == 7
    assert place_of(run_to(machine, "shape.c:helper")) == "shape.c:7"
    assert machine.inspect("count")["value"] == 100
    rows = machine.call("stack.variables", globals=True)["variables"]
    assert [(row["expression"], row["text"]) for row in rows if row["name"] == "count"] == [
        ("count", "100"), ("'main.c'::count", "7"),
    ]


def test_a_function_goes_before_a_library_label_of_its_name(start, tmp_path):
    arguments = copy_sample(tmp_path, "cmoc/demo.bin")
    linked = tmp_path / "cmoc" / "demo.map"
    text = linked.read_text()
    assert "Symbol: MUL16 " in text
    linked.write_text(text.replace("Symbol: MUL16 ", "Symbol: fact "))
    assert place_of(run_to(start(*arguments), "fact")) == "shape.c:21"


@on_demos
def test_a_breakpoint_goes_after_the_prologue(sample, demo):
    machine = sample(demo, "main")
    places = ("area", "shape.c:11", "shape.c:13", "_area", "area+0")
    addresses = [machine.call("break.add", address=place)["address"] for place in places]
    assert addresses[0] == addresses[1] == addresses[2] > addresses[3] == addresses[4]


@on_demos
def test_a_step_out_gives_the_result(sample, demo):
    machine = sample(demo)

    def finish(function, count=1):
        run_to(machine, function)
        return machine.call("exec.step", kind="out", count=count).get("returned", {})

    assert finish("initial")["text"] == "98 'b'"
    assert finish("shape.c:helper", count=2)["text"] == "-168"
    assert machine.call("stack.variables")["returned"]["name"] == "area"
    assert machine.inspect("$result + 1")["value"] == -167
    widened = finish("widen")
    assert widened["type"] == "long"
    if "cmoc" in demo:  # gcc6809's sample has no routine to multiply longs
        assert widened["value"] == -118 * 1000
    assert finish("fill") == {}
    assert "returned" not in machine.call("stack.variables")


@on_demos
def test_conditions_and_log_points(sample, demo):
    machine = sample(demo)
    message = "{k} {v[0]} {k,x} {*v@2} {greeting,s}"
    machine.call("break.add", address="shape.c:31",
                 condition="k == 2", log=message, language="c")
    run_to(machine, "fact", condition="count == 101 && n == 3", language="c")
    assert machine.inspect("n")["value"] == 3
    run_to(machine, "main.c:42")
    assert [event.params["text"] for event in machine.take_events("log")] == [
        "2 10 $02 {10, 11} hello"
    ]


def test_a_condition_is_checked_at_its_own_place(area):
    for condition, message in (("scale == 2", "'scale'"), ("n.x", "no members"), ("n = 2", "==")):
        with pytest.raises(draig.Error, match=message):
            area.call("break.add", address="fact", condition=condition)


def test_a_condition_that_could_be_c_gets_a_note(area, client):
    assert "language c" in client(area, "break fact if count == 3")
    assert "language c" in client(area, "log fact {n} of {total}")
    assert "Note" not in client(area, "break fact if n == 3", "break fact if [count] == 3")
    assert "Note" not in client(area, "break fact if count == 3 language c", "watch guard")


@on_demos
def test_a_watchpoint_covers_what_an_expression_names(sample, demo):
    machine = sample(demo, "fill")
    watch = machine.call("break.add", address="v[2]", kind="write")
    assert watch["length"] == 2
    assert machine.call("exec.run", seconds=1)["breakpoint"] == watch["id"]
    assert machine.inspect("table")["text"] == "{10, 11, 12, 0}"
    assert machine.call("break.add", address="$400", kind="write", language="c")["address"] == 0x400
    with pytest.raises(draig.Error, match="not in memory"):
        machine.call("break.add", address="k * 2", kind="write")


@on_demos
def test_a_watchpoint_on_a_local_ends_with_the_local(sample, demo):
    machine = sample(demo, "area")
    machine.call("break.add", address="h", kind="write", condition="h < w")
    assert machine.call("exec.run", seconds=1)["reason"] == "watchpoint"
    assert machine.inspect("h")["value"] == -14
    machine.call("break.update", id=machine.call("exec.pause")["breakpoint"], condition="")
    run_to(machine, "main.c:46")
    assert place_of(machine.call("exec.run", reverse=True)) == "shape.c:14"
