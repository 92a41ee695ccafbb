"""Sources that are edited during a session, and sources that do not assemble."""

import random

import pytest

LDD_LINE = 8  # of dots.asm


def edit(path, change):
    lines = path.read_text().splitlines(keepends=True)
    change(lines)
    path.write_text("".join(lines))


def insert_two(lines):
    lines[2:2] = ["        nop\n", "        nop\n"]


@pytest.fixture
def dots(editor, program):
    path = program("dots.asm")
    editor.begin("launch", program=str(path), stopOnEntry=True).stop_after("configurationDone")
    return path


def test_a_breakpoint_stays_on_its_code_and_the_edit_is_flagged_once(editor, dots):
    (before,) = editor.break_at(dots, LDD_LINE)
    edit(dots, insert_two)
    new, after = editor.break_at(dots, 3, LDD_LINE + 2)
    assert (after["id"], after["line"], after["verified"]) == (before["id"], LDD_LINE + 2, True)
    assert not new["verified"] and "since the program was built" in new["message"]
    assert editor.stop_after("continue")["hitBreakpointIds"] == [before["id"]]
    assert editor.text_at(editor.selected) == "ldd #$1234"
    assert editor.output("important").count("dots.asm has changed") == 1
    places = editor.ask("breakpointLocations", source={"path": str(dots)}, line=1, endLine=5)
    assert places["breakpoints"] == [{"line": 2}, {"line": 5}]


def test_a_file_that_was_edited_after_its_listing_was_made(editor, tmp_path):
    code = {"8601": "lda #1", "4C": "inca", "20FE": "bra *"}
    address, listing = 0x4000, ""
    for number, (data, text) in enumerate(code.items(), 1):
        listing += f"{address:04X} {data:17}({'old.asm':>17}):{number:05}                 {text}\n"
        address += len(data) // 2
    (tmp_path / "old.lst").write_text(listing)
    (tmp_path / "old.bin").write_bytes(bytes.fromhex("".join(code)))
    path = tmp_path.resolve() / "old.asm"
    path.write_text("* a new line\n" + "".join(f" {text}\n" for text in code.values()))
    editor.begin("launch", program="old.bin").break_at(path, 3)
    editor.stop_after("configurationDone")
    assert (editor.selected["source"]["path"], editor.selected["line"]) == (str(path), 3)
    assert editor.console("pc").startswith("$4002")
    assert "until you build it again" in editor.output("important")


def test_a_line_that_is_gone_is_shown_as_it_was_built(editor, dots):
    edit(dots, lambda lines: lines.pop(2))
    editor.stop_after("next")
    assert editor.selected["source"]["name"] == "dots.asm (as built)"
    assert editor.text_at(editor.selected) == "lda my.count"
    editor.stop_after("next")
    assert (editor.selected["source"]["path"], editor.selected["line"]) == (str(dots), 3)


def test_a_line_that_is_edited_in_place_keeps_its_breakpoint(editor, dots):
    dots.write_text(dots.read_text().replace("#$1234", "#$4321 ; a comment"))
    editor.break_at(dots, LDD_LINE)
    editor.stop_after("continue")
    assert editor.selected["line"] == LDD_LINE


@pytest.mark.parametrize("encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_another_encoding_or_spacing_is_no_edit(editor, dots, encoding, newline):
    text = dots.read_text().replace("        ", "\t").replace("\n", " " + newline)
    dots.write_bytes(text.encode(encoding))
    assert "message" not in editor.break_at(dots, LDD_LINE)[0]
    assert editor.output("important") == ""


def test_an_unsaved_edit_moves_breakpoints_without_a_warning(editor, dots):
    editor.break_at(dots, LDD_LINE)
    editor.ask("draig.sourceEdited", source={"path": str(dots)}, text="\n" * 3 + dots.read_text())
    assert editor.heard("breakpoint")[-1]["breakpoint"]["line"] == LDD_LINE + 3
    editor.ask("draig.sourceEdited", source={"path": str(dots)})
    assert editor.heard("breakpoint")[-1]["breakpoint"]["line"] == LDD_LINE
    assert editor.output("important") == ""


def test_breakpoints_follow_a_new_build_that_the_console_loads(editor, dots):
    edit(dots, insert_two)
    new, moved = editor.break_at(dots, 3, LDD_LINE + 2)
    editor.console("load dots.asm")
    editor.heard("stopped")
    for breakpoint, text in (new, "nop"), (moved, "ldd #$1234"):
        assert editor.stop_after("continue")["hitBreakpointIds"] == [breakpoint["id"]]
        assert editor.text_at(editor.selected) == text


def test_lines_are_followed_through_many_scattered_edits(editor, tmp_path):
    choices = random.Random(6809)
    code = [f" ldd #{number}\n" for number in range(300)]
    path = tmp_path.resolve() / "long.asm"
    path.write_text(" org $4000\n" + "".join(code))
    editor.begin("launch", program=str(path), stopOnEntry=True).stop_after("configurationDone")
    for _ in range(10):
        kept = sorted(choices.sample(range(len(code)), 250))
        text, expected = " org $4000\n", {}
        for number in kept:
            text += "* a comment\n" * choices.choice([0, 0, 0, 0, 2]) + code[number]
            expected[text.count("\n")] = 0x4000 + 3 * number
        path.write_text(text)
        editor.break_at(path)
        assert [row["line"] for row in editor.break_at(path, *expected)] == list(expected)
        listed = editor.console("breakpoints")
        assert all(f"${address:04X}" in listed for address in expected.values())


@pytest.mark.parametrize("name, value", [("loop@", "$400C (16396)"), ("my.count", "$07 (7)")])
def test_hover_takes_any_label(editor, dots, name, value):
    hover = editor.ask("evaluate", expression=name, context="hover", frameId=editor.selected["id"])
    assert hover["result"] == value


def places(problems):
    return [(p["source"]["name"], p["line"], p["message"]) for p in problems["problems"]]


def test_every_assembly_error_is_a_problem_until_it_is_mended(editor, program):
    typo = program("typo.asm")
    edit(typo, lambda lines: lines.insert(4, ' include "a:1 b.i"\n'))
    (typo.parent / "a:1 b.i").write_text(" nop\n stx #1\n")
    response = editor.respond_to("launch", {"program": str(typo)})
    assert "ldq7" in response["message"] and "nowhere" in response["message"]
    assert response["body"]["error"]["showUser"] is False
    (problems,) = editor.take("draig.problems")
    assert places(problems) == [
        ("typo.asm", 3, "unknown operation 'ldq7'"),
        ("typo.asm", 4, "undefined symbol 'nowhere'"),
        ("a:1 b.i", 2, "stx has no immediate mode"),
    ]
    typo.write_text(" org $4000\n bra *\n")
    editor.ask("launch", program=str(typo))
    assert editor.take("draig.problems") == [{"problems": []}]


def test_another_failure_is_shown_and_is_no_problem(editor):
    response = editor.respond_to("launch", {"program": "missing.asm"})
    assert "showUser" not in response["body"]["error"] and not editor.heard("draig.problems")


@pytest.mark.parametrize("command", ["load dots.asm", "launch dots.asm", "reload"])
def test_the_console_reports_every_error_too(editor, dots, command):
    dots.write_text(" org $4000\n ldq7 1\n bra nowhere\n")
    errors = editor.refusal("evaluate", expression=command, context="repl").split("\n")
    assert len(errors) == 2 and "ldq7" in errors[0] and "nowhere" in errors[1]
    (problems,) = editor.heard("draig.problems")
    assert [place[:2] for place in places(problems)] == [("dots.asm", 2), ("dots.asm", 3)]


def test_a_name_does_not_become_a_link_in_a_notification(editor, program):
    path = program("dots.asm")
    path = path.rename(path.with_name("[a](command:b).asm"))
    editor.begin("launch", program=str(path), stopOnEntry=True).stop_after("configurationDone")
    edit(path, insert_two)
    editor.break_at(path, LDD_LINE)
    assert "[a] (command:b).asm has changed" in editor.output("important")
    refusal = editor.respond_to("[a](command:b)", {})
    assert "[a] (command:b)" in refusal["body"]["error"]["format"]


def test_vs_code_hears_of_a_failed_restart_by_events(editor, dots):
    editor.ask("initialize", clientID="vscode")
    dots.write_text(" ldq7 1\n")
    editor.ask("restart")
    assert "ldq7" in editor.output("console") and len(editor.take("terminated")) == 1
