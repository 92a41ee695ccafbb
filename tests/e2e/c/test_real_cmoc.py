"""Builds the samples with a real CMOC, and compares gdb and an editor with the program's printf."""

import itertools
import re
import shutil

import pytest
from c_programs import SAMPLES
from gdb_session import in_order

pytestmark = pytest.mark.skipif(not shutil.which("cmoc"), reason="needs cmoc")

# The compiler's flags, and then a machine's name or an OS-9 disk's.
TARGETS = {
    "disk-basic": (["--coco"], "coco2"),
    "disk-basic-no-frames": (["--coco", "-fomit-frame-pointer"], "coco3"),
    "dragon": (["--dragon"], "dragon32"),
    "level-1": (["--os9", "--add-os9-stack-space=2000"], "nos9-l1-coco2.dsk"),
    "level-2": (["--os9", "--add-os9-stack-space=2000"], "nos9-l2-6809.dsk"),
}

REPORTER = """#include <cmoc.h>
char seen[20];
void report(long value) { printf("%7ld ", value); }
void checkpoint(int number) { seen[number] = 1; }
void reported(int number) { if (!seen[number]) checkpoint(number); }
"""
DECLARATIONS = "void report(long value); void reported(int number);\n#line 1\n"

# For each line to stop before: its function's variables. & marks a pointer, and [N] is a length.
DEMO = {
    ("main.c", 21): "v calls",
    ("main.c", 36): "i p.x p.y buf[8] &s sq",
    ("main.c", 46): "i p.x p.y buf[8] &s table[4] guard total tiny big &greeting first.name[6] "
    "first.at.x first.at.y first.flags &first.next grid[2][3] mode count",
    ("shape.c", 8): "v count",
    ("shape.c", 15): "&p scale w h",
    ("shape.c", 24): "n r",
    ("shape.c", 32): "&v n k",
    ("shape.c", 37): "n wide",
    ("shape.c", 42): "&s",
}
MORE = {
    ("inl.h", 3): "v",
    ("more.c", 19): "&l &r",
    ("more.c", 40): "c",
    ("more.c", 48): "n t",
    ("more.c", 52): "n t u",
    ("more.c", 66): "first second third",
    ("more.c", 76): "n",
    ("more.c", 105): "m[2][3] &f &io w.all w.half[2] bf.low bf.high limits[3] title[4] data[4] "
    "&hook &names[2] sum ul",
}


def scalars(variables):
    """Each scalar's expression, and whether it is a pointer."""
    for word in variables.split():
        name, *lengths = re.split(r"[][]+", word.lstrip("&").rstrip("]"))
        for indexes in itertools.product(*(range(int(length)) for length in lengths)):
            yield name + "".join(f"[{index}]" for index in indexes), word.startswith("&")


def write_sources(folder, checkpoints):
    """Copies the sources, and makes each checkpoint's line print its variables first."""
    for original in (SAMPLES / "cmoc").glob("*.[ch]"):
        lines = original.read_text().split("\n")
        for number, ((file, line), variables) in enumerate(checkpoints.items()):
            if file == original.name:
                reports = "".join(
                    f"report((long) {'(unsigned) ' * is_pointer}{expression}); "
                    for expression, is_pointer in scalars(variables)
                )
                lines[line - 1] = f"{reports}reported({number}); {lines[line - 1]}"
        is_source = original.suffix == ".c"
        (folder / original.name).write_text(DECLARATIONS * is_source + "\n".join(lines))
    (folder / "reporter.c").write_text(REPORTER)


@pytest.fixture
def built(run, start, boot, media):
    """built(target, *sources) compiles them, and gives a machine that is at the program's entry."""

    def build_and_start(target, *sources):
        flags, system = TARGETS[target]
        program = "prog" if "--os9" in flags else "prog.bin"
        done = run("cmoc", "-i", *flags, "-o", program, *sources)
        assert done.returncode == 0, done.stdout + done.stderr
        if "--os9" not in flags:
            return start("--machine", system, "--rom-dir", media(), program)
        machine = boot(system)
        machine.call("os9.launch", path=program)
        return machine

    return build_and_start


def editor_scalars(editor, reference):
    """The text of every scalar in a container, by its expression. Pointers are not followed."""
    found = {}
    for row in editor.ask("variables", variablesReference=reference)["variables"]:
        if row["variablesReference"] and not row["value"].startswith("0x"):
            found.update(editor_scalars(editor, row["variablesReference"]))
        else:
            found[row["evaluateName"]] = row["value"]
    return found


def number_in(text):
    return 5 if text == "BOX" else int(text.split()[0], 0)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("checkpoints", [DEMO, MORE], ids=["demo", "more"])
def test_every_variable_shows_what_the_program_prints(
    built, live_gdb, attach_editor, tmp_path, target, checkpoints
):
    write_sources(tmp_path, checkpoints)
    sources = sorted({file for file, _ in checkpoints if file.endswith(".c")})
    machine = built(target, *sources, "reporter.c")
    editor, _ = attach_editor(machine)
    gdb = live_gdb(machine)
    gdb.ask("break checkpoint")
    machine.call("machine.speed", speed="max")
    compared = set()
    for _ in checkpoints:
        number = int(re.search(r"checkpoint \(number=(\d+)\)", gdb.ask("continue"))[1])
        names = [name for name, _ in scalars(list(checkpoints.values())[number])]
        text = machine.console() if "level" in target else machine.screen()
        expected = dict(zip(names, map(int, text.split()[-len(names):])))

        gdb.ask("up 2")
        for name, value in expected.items():
            answer = gdb.ask(f"output {name}").removesuffix("(gdb) ")
            assert number_in(re.sub(r"^\(.*?\) (?=0x)", "", answer)) == value, name

        frames = editor.ask("stackTrace", threadId=editor.wait("stopped")["threadId"])
        scopes = editor.ask("scopes", frameId=frames["stackFrames"][2]["id"])["scopes"]
        in_frame, in_program = (editor_scalars(editor, s["variablesReference"]) for s in scopes[:2])
        shown = {**in_program, **in_frame}
        assert {name: number_in(shown[name]) for name in names} == expected
        assert not set(in_frame) - set(names)
        compared |= set(names)
    assert {name for name in in_program if not re.match(r"seen|'", name)} <= compared


RESULTS = """struct three { char a, b, c; };
struct pair { int a, b; };
struct wide { long a, b; };
float ratio = -0.375, list[2] = { 1.5, 1000000.0 };
struct three three(struct pair from) { struct three r = { 1, 2, 3 }; return r; }
struct pair pair(void) { struct pair r = { 4, -5 }; return r; }
struct wide wide(void) { struct wide r = { 6, -70000 }; return r; }
float half(float of) { return of / 2; }
__gcccall char *text(int skip) { return (char *) "result" + skip; }
int main(void)
{
    three(pair());
    wide();
    half(ratio);
    text(2);
    return 0;
}
"""


def test_results_and_floats(built, gdb, tmp_path):
    (tmp_path / "results.c").write_text(RESULTS)
    expected = {
        "pair": "{a = 4, b = -5}",
        "three": "{a = 1 '\\001', b = 2 '\\002', c = 3 '\\003'}",
        "wide": "{a = 6, b = -70000}",
        "half": "-0.1875",
        "text": '"sult"',
    }
    machine = built("disk-basic", "results.c")
    for function, text in expected.items():
        machine.call("break.add", address=function, once=True)
        machine.call("exec.run", seconds=5)
        assert machine.call("exec.step", kind="out")["returned"]["text"].endswith(text)
    assert machine.inspect("list[0] = ratio * 3 + 0.1, list")["text"] == "{-1.025, 1000000}"

    commands = [line for name in expected for line in (f"tbreak {name}", "continue", "finish")]
    out = gdb(built("disk-basic", "results.c"), *commands, "print list")
    in_order(out, *(f"returned is .*{re.escape(text)}\n" for text in expected.values()))
    assert "= {1.5, 1000000}\n" in out
