"""C programs in a real gdb."""

import re

from c_programs import GLOBALS, on_demos
from gdb_session import in_order


def printed(session, expression):
    """What `print` shows, without the history's number and a pointer's type."""
    answer = session.ask(f"print {expression}")
    match = re.fullmatch(r"\$\d+ = (?:\(.*?\) (?=0x))?(.*)\n\(gdb\) ", answer)
    assert match, answer
    return match[1]


@on_demos
def test_frames_variables_and_results(sample, gdb, demo):
    out = gdb(
        sample(demo), "break area", "continue", "bt", "up", "info locals", "down",
        "set var p->x = 7", "finish", "break fact if n == 2", "continue", "up 2", "print n",
        "finish", "print 'shape.c'::count", "print count", "ptype Shape",
    )
    in_order(
        out,
        r"Breakpoint 1, area \(p=0x\w+, scale=2 '\\002'\) at \S*shape.c:13\n",
        r"#1 .* in main \(\) at \S*main.c:38\n",
        r"i = 3\np = \{x = 6, y = -7\}\nbuf = \"b.*\ns = 0x\w+ <first>\n",
        r"Value returned is \$1 = -196\n",
        r"#2 .* in fact \(n=4\)", r"\$2 = 4\n", r"Value returned is \$3 = 24\n",
        r"\$4 = 101\n\$5 = 7\n", r"struct point at;\n +unsigned char flags;",
    )
    assert "warning" not in out


@on_demos
def test_gdb_prints_what_the_daemon_does(sample, live_gdb, demo):
    machine = sample(demo, "area")
    session = live_gdb(machine)
    for expression in (
        *GLOBALS, "greeting", "*p", "&first.at", "grid[1]", "area", "sizeof(int)", "sizeof(Shape)",
        "*(int *) p", "*(unsigned char *) p@4", "(unsigned int) -1", "(signed char) 200",
        "(enum kind) 9", "main::i",
    ):
        assert printed(session, expression) == machine.inspect(expression)["text"], expression


def test_long_arrays_are_cut_as_gdb_cuts_them(area, live_gdb):
    """No short run crosses the cut at 200 characters, because versions of gdb differ there."""
    patterns = [
        bytes(range(256)) * 2, b"ab" + b"x" * 11 + b"y" * 10 + bytes(489), b"x" * 512,
        b"ab" * 95 + b"c" * 9 + b"de" * 157, (b"\0\1" * 11 + b"\"\\") * 22,
    ]
    session = live_gdb(area)
    for pattern in patterns:
        area.write(0x6000, pattern[:512] + b"\0")
        for expression in (
            "*(char *) 0x6000@512", "*(char *) 0x6000@30", "*(int *) 0x6000@256", "(char *) 0x6000"
        ):
            assert printed(session, expression) == area.inspect(expression)["text"], expression


def test_unions_bit_fields_and_blocks(sample, gdb):
    out = gdb(
        sample("cmoc/more.bin"), "break more.c:48", "continue", "print t", "break nothing",
        "continue", "print w", "set var bf.low = 5", "print bf", "print hook", "print names",
    )
    in_order(
        out, r"\$1 = 2\n",
        r'\$2 = \{all = 1, half = "\\000\\001"\}', r"\$3 = \{low = 5, high = 2\}",
        r"\$4 = \(int \(\*\)\(int\)\) 0x\w+ <scopes>", r"\$5 = \{0x0, 0x0\}",
    )


def test_results_of_other_sizes_and_of_indirect_calls(sample, gdb):
    out = gdb(sample("cmoc/demo.bin"), "break initial", "break widen", *["continue", "finish"] * 2)
    in_order(out, r"Value returned is \$1 = 98 'b'\n", r"Value returned is \$2 = -118000\n")
    out = gdb(sample("cmoc/more.bin"), "break twice", "continue", "finish")
    in_order(out, r"Value returned is \$1 = 4\n")


def test_return_leaves_a_function_early(sample, gdb):
    out = gdb(sample("cmoc/demo.bin", "shape.c:helper"), "return 5", "next", "print w * h")
    in_order(out, r"15\t", r"\$1 = 60\n")


@on_demos
def test_steps_pass_over_prologues_and_the_library(sample, gdb, demo):
    out = gdb(sample(demo), "break main.c:38", "continue", *["step"] * 3, *["reverse-step"] * 2)
    assert re.findall(r"^(\d+)\t", out, re.M)[-6:] == ["38", "13", "14", "7", "14", "13"], out


@on_demos
def test_the_caller_is_known_after_a_step_into_a_function(sample, gdb, demo):
    out = gdb(sample(demo, "main.c:38"), "step 3", "finish", "finish")
    in_order(out, r"helper \(.*shape.c:7\n", r"area \(.*shape.c:14\n", r"main \(.*main.c:38\n")


def test_a_switch_takes_one_step_and_stepi_still_takes_one_instruction(sample, gdb):
    machine = sample("cmoc/more.bin", "pick")
    out = gdb(machine, "next", "reverse-next", "step", "reverse-step", *["stepi"] * 5, "print $pc")
    assert re.findall(r"^(\d+)\t", out, re.M)[:5] == ["24", "30", "24", "30", "24"], out
    assert "unsignedJumpTableSwitch" in out.splitlines()[-2], out


@on_demos
def test_watchpoints_on_members_and_locals(sample, gdb, demo):
    out = gdb(sample(demo, "fill"), "watch k if k == 3", "continue", "watch grid[1][2]", "delete 1",
              "continue")
    in_order(out, r"Old value = 2\nNew value = 3\n", r"Old value = 0\nNew value = \d+\n.*main\.c")


def test_a_parked_program_has_its_own_arrays(sample, gdb):
    machine = sample("cmoc/os9/demo", "main.c:46")
    while not machine.call("stack.backtrace")["frames"][0]["kernel"]:
        machine.call("exec.step")
    machine.call("exec.step", count=10)
    out = gdb(machine, "thread 1", "print table[2]", "print first.name[1]")
    in_order(out, "= 12\n", "= 111 'o'")
