"""C expressions, through JSON and at the prompt."""

import re

import draig
import pytest
from c_programs import GLOBALS, on_demos, run_to

VALUES = [
    ("p->x * scale + 1", "int", "13"),
    ("(*p).y", "int", "-7"),
    ("p[0]", "struct point", "{x = 6, y = -7}"),
    ("first.name[2]", "char", "120 'x'"),
    ("2[first.name]", "char", "120 'x'"),
    ("(&first)->at.y", "int", "-4"),
    ("*greeting@3", "const char [3]", '"hel"'),
    ("&table[3] - table", "int", "3"),
    ("&grid[1][0] == *grid + 3", "int", "1"),
    ("sizeof(Shape) + sizeof grid + sizeof(char *[2])", "unsigned int", "29"),
    ("sizeof(int (*)[3]) + sizeof *first.next", "unsigned int", "15"),
    ("(unsigned char) tiny", "unsigned char", "253 '\\375'"),
    ("(enum kind) 5", "enum kind", "BOX"),
    ("mode == BOX ? DOT : BOX", "enum kind", "DOT"),
    ("(int (*)(int)) 0", "int (*)(void)", "0x0"),
    ("*(struct point *) &first.at", "struct point", "{x = 3, y = -4}"),
    ("(unsigned char [2]) guard", "unsigned char [2]", '"\\004\\322"'),
    ("guard * 100", "int", "-7672"),
    ("guard * 100L", "long", "123400"),
    ("40000", "long", "40000"),
    ("0xFFFF + 1", "unsigned int", "0"),
    ("-1 < 1u", "int", "0"),
    ("-7 / 2 * 10 + -7 % 2", "int", "-31"),
    ("big >> 4 | 1", "long", "6251"),
    ("-8 >> 1", "int", "-4"),
    ("~tiny + !tiny", "int", "2"),
    ("010 + $10 + '\\n' + '\\x41'", "int", "99"),
    ("guard / 8.0", "double", "154.25"),
    ("(int) -2.9", "int", "-2"),
    ("first.next && 1 / 0", "int", "0"),
    ("1, 2", "int", "2"),
    ('"a\\tb"', "char [4]", '"a\\tb"'),
    ("main.c::count + 'shape.c'::count + main.c:count", "int", "114"),
    ("main::p.x + main::i", "int", "9"),
    ("$u + 4 == (unsigned) &p", "int", "1"),
    ("_guard", "unsigned int", "1234"),
]

REFUSALS = [
    ("", "is empty"),
    ("p->", "expected a name at the end"),
    ("(guard", r"expected '\)'"),
    ("guard guard", "expected an operator at 'guard'"),
    ("x", "no symbol 'x' is in scope"),
    ("i", "no symbol 'i' is in scope"),
    ("p->z", "struct point has no member named 'z'"),
    ("*guard", "type int is not a pointer"),
    ("first + 1", "type Shape is not a number"),
    ("p * 2", "must be cast"),
    ("guard / 0", "division by zero"),
    ("1.5 % 2", "is not an integer"),
    ("&1", "has no address"),
    ("1 = 2", "can be assigned to"),
    ("first = *p", "cannot be converted"),
    ('first.name = "too long"', "cannot be converted"),
    ("(struct nothing *) 0", "no struct named 'nothing'"),
    ("*p@20000", "from 1 to 16383"),
    ("fact(3)", "cannot call"),
    ("fact::n", "no call of fact is on the stack"),
    ("09", "'09' is not a number"),
    ("5000000000", "does not fit"),
    ('"open', "closing quote"),
    ("$nothing", "no register"),
    ("$result", "no C function has just returned"),
    ("(" * 200 + "1" + ")" * 200, "nested over"),
    ("1+" * 300 + "1", "over 500"),
]


@on_demos
def test_globals_have_their_types(sample, demo):
    machine = sample(demo, "area")
    for name, expected in GLOBALS.items():
        result = machine.inspect(name)
        assert (result["type"], result["text"]) == expected
    assert machine.inspect("tiny")["value"] == -3
    assert "value" not in machine.inspect("first")
    assert re.fullmatch(r'0x[0-9a-f]+ "hello"', machine.inspect("greeting")["text"])
    assert machine.inspect("&grid[1]")["text"].endswith(" <grid+6>")


def test_operators_casts_and_scopes(area):
    for expression, *expected in VALUES:
        result = area.inspect(expression)
        assert [result["type"], result["text"]] == expected, expression


def test_a_wrong_expression_names_its_fault(area):
    for expression, message in REFUSALS:
        with pytest.raises(draig.Error, match=message):
            area.inspect(expression)


@on_demos
def test_assignments_reach_the_program(sample, demo):
    machine = sample(demo, "area")
    machine.inspect('first.next = &first, first.name = "abcdef", first.at = *p, p->y = 2')
    assert machine.inspect("first.next->next->name[2]")["text"] == "99 'c'"
    assert machine.inspect("first.at")["text"] == "{x = 6, y = -7}"
    assert machine.inspect("scale++")["value"] == 2
    assert machine.inspect("p.x -= 1", frame=1)["value"] == 5
    assert machine.inspect("tiny = 300")["value"] == 44
    assert machine.call("exec.step", kind="out")["returned"]["value"] == (5 * 3) * (2 * 2)


def test_only_a_named_language_may_assign(area):
    for options in ({}, {"language": "c", "assign": False}):
        with pytest.raises(draig.Error, match="to compare, write =="):
            area.call("expr.evaluate", expression="p->x = 1", **options)
    assert area.inspect("sizeof(guard++), 0 && guard++, 1 ? 0 : guard++, guard")["value"] == 1234
    assert area.inspect("$x = 0x1234")["value"] == area.call("cpu.get")["x"] == 0x1234
    with pytest.raises(draig.Error, match="cannot be set in this frame"):
        area.inspect("$u = 0", frame=1)


def test_unions_bit_fields_and_function_pointers(sample):
    machine = sample("cmoc/more.bin", "nothing")
    assert machine.inspect("w")["text"] == '{all = 1, half = "\\000\\001"}'
    assert machine.inspect("bf.low = 7, bf")["text"] == "{low = 7, high = 2}"
    assert machine.inspect("data")["text"] == "{1, 2, 3, 4}"
    assert re.fullmatch(r"0x\w+ <scopes>", machine.inspect("hook")["text"])
    assert re.fullmatch(r"\{int \(int\)\} 0x\w+ <twice>", machine.inspect("*f", frame=1)["text"])


def test_parts_have_expressions_that_give_them(area):
    def parts(expression, **options):
        reply = area.call("expr.evaluate", expression=expression, language="c", parts=9, **options)
        for part in reply["parts"]:
            assert area.inspect(part["expression"])["text"] == part["text"]
        return [part["expression"] for part in reply["parts"]]

    assert parts("p") == ["p->x", "p->y"]
    assert parts("*p") == ["(*p).x", "(*p).y"]
    assert parts("table", first=2) == ["table[2]", "table[3]"]
    assert parts("greeting + 1") == ["*(greeting + 1)"]
    assert parts("first.next") == parts("guard") == []


def test_without_a_language_names_keep_their_meaning(area):
    address = area.inspect("guard")["address"]
    result = area.call("expr.evaluate", expression="guard")
    assert (result["value"], result["c"]) == (address, {"type": "int", "text": "1234"})
    assert area.evaluate("*guard") == 1234 >> 8
    assert area.evaluate("[count]") == 100 and area.evaluate("[main.c:count]") == 7
    assert area.evaluate("p->y") == -7
    assert area.read("first.at.y", 2) == area.read("&first.at.x + 1", 2) == b"\xff\xfc"
    with pytest.raises(draig.Error, match="unknown name 'p'"):
        area.call("expr.evaluate", expression="p->y", language="asm")


def test_a_variable_may_be_named_like_a_register(sample):
    machine = sample("cmoc/demo.bin", "initial")
    stack, pointer = machine.call("cpu.get")["s"], machine.inspect("&first")["value"]
    for language, value in ((None, stack), ("asm", stack), ("c", pointer), ("auto", pointer)):
        assert machine.call("expr.evaluate", expression="s", language=language)["value"] == value
    assert machine.inspect("$s")["value"] == stack
    assert "type" not in machine.call("expr.evaluate", expression="cc.z", language="auto")


def test_a_process_keeps_its_globals_while_the_kernel_runs(sample):
    machine = sample("cmoc/os9/demo")
    with pytest.raises(draig.Error, match="no process is running demo"):
        machine.inspect("guard")
    pid = run_to(machine, "main.c:46")["pid"]
    while not machine.call("stack.backtrace")["frames"][0]["kernel"]:
        machine.call("exec.step")
    assert machine.inspect("grid")["text"] == "{{0, 0, 0}, {0, 0, %d}}" % machine.inspect(
        "guard", pid=pid
    )["value"]
    assert machine.inspect("greeting")["text"].endswith('"hello"')


def test_the_prompt(area, client):
    assert client(area, "inspect p->y", "print *p", "inspect i + 1 frame 1").splitlines() == [
        "(int) -7", "(struct point) {x = 6, y = -7}", "(int) 4",
    ]
    assert client(area, "print guard").endswith("\nIn C: (int) 1234\n")
    assert client(area, "set var p.y = 9 frame 1", "assert guard == 1234 language c") == ""
    assert "p: struct point = {x = 6, y = 9}\n" in client(area, "locals 1")
    assert "'main.c'::count: int = 7\n" in client(area, "info globals")
    assert "not in C" in client(area, "locals frame 2")
    assert "missing '='" in client(area, "set var guard", status=1)
    assert re.search(r"shape.c:13 +area\(p=0x\w+, scale=2 '\\002'\)\n", client(area, "bt"))
    assert client(area, "finish").endswith("area returned (int) 216\n")
