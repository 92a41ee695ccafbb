"""Graphics modes in the terminal, as half blocks and as sixel."""

import fcntl
import json
import os
import pty
import re
import select
import struct
import subprocess
import termios

import pytest
from pictures import pixel_rows
from terminal import PATIENCE

BLACK, WHITE, RED = 0, 0xFFFFFF, 0xFF0000
SCREEN = 0x60000


@pytest.fixture
def terminal_size():
    return 120, 40


def poke(machine, address, data, space="cpu"):
    machine.call("memory.write", address=address, data=bytes(data).hex(), space=space)


@pytest.fixture
def cross(start):
    """640 by 192 in black, with a white cross of the thinnest lines and a red top left corner."""
    machine = start("--machine", "coco3")
    poke(machine, 0xFFB0, [0, 63, 36, 9])
    poke(machine, 0xFF90, [0x4C])
    poke(machine, 0xFF98, [0x80, 0x1D, 0, 0, 0, SCREEN >> 11, 0])
    rows = [bytearray(160) for _ in range(192)]
    for y, row in enumerate(rows):
        row[80] = 0x10
        row[:20] = [0xAA if y < 24 else 0] * 20
    rows[97][:] = [0x55] * 160
    poke(machine, SCREEN, b"".join(rows), "physical")
    return machine


def half_blocks(terminal):
    """The colours of each line's coloured cells, as two rows of pixels."""
    rows, colours = [], {}
    for line in terminal.text(styled=True, trimmed=False).split("\n"):
        cells = []
        for codes, text in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            first, *rest = [int(code or 0) for code in codes.split(";")]
            if text and 48 in colours:
                cells.append((colours[48], colours[38 if text == "▄" else 48]))
            elif not text and first in (38, 48):
                colours[first] = int.from_bytes(bytes(rest[1:]), "big")
            elif not text and first in (0, 49):
                colours.pop(48, None)
        rows += zip(*cells)
    return rows


def shows_the_cross(rows):
    def is_lit(colour):
        return colour & 0xFF > 0x60

    return (
        len(rows) > 10
        and rows[0][0] == RED
        and rows[-1][-1] == BLACK
        and all(any(map(is_lit, row[len(row) // 2 - 1:][:3])) for row in rows)
        and sum(all(map(is_lit, row)) for row in rows) == 1
    )


def launch(terminal, build, machine, *words, variables=("COLORTERM=truecolor",)):
    terminal.launch("env", *variables, build / "draig", "--connect", machine.address, *words)


def test_screen_draws_a_graphics_mode_and_thin_lines_survive(terminal, build, cross):
    launch(terminal, build, cross, "-c", "screen")
    terminal.expect("status 0")
    rows = half_blocks(terminal)
    assert shows_the_cross(rows) and (len(rows[0]), len(rows)) == (120, 72)


def test_a_terminal_with_256_colours(terminal, build, cross):
    launch(terminal, build, cross, "-c", "screen", variables=["COLORTERM="])
    terminal.expect("status 0")
    rows = half_blocks(terminal)
    assert (rows[0][0], rows[-1][-1]) == (196, 16)


def test_a_small_sprite_is_drawn_exactly(terminal, build, cross):
    poke(cross, 0x4000, [0x1B, 0xE4])
    launch(terminal, build, cross, "-c", "graphics $4000 width 1 rows 2")
    terminal.expect("2 rows of 1 bytes", "status 0")
    row = (BLACK, WHITE, RED, 0x0000FF)
    assert half_blocks(terminal) == [row, row, row[::-1], row[::-1]]


@pytest.mark.parametrize("variable", ["NO_COLOR=1", "DRAIG_PICTURES=off"])
def test_pictures_can_be_turned_off(terminal, build, cross, variable):
    launch(terminal, build, cross, "-c", "screen", "-c", "screen picture", variables=[variable])
    terminal.expect("The screen is in a graphics mode", "cannot be drawn here", "status 0")


def test_a_pipe_gets_no_picture(cross, client, run, build):
    shown = client(cross, "screen")
    assert shown == "The screen is in a graphics mode: try screenshot or output.\n"
    assert "add `save FILE`" in client(cross, "graphics")
    done = run(build / "draig", "--connect", cross.address, "--json", "-c", "screen")
    assert json.loads(done.stdout) == {"graphics": True, "columns": 0, "lines": []}


def test_the_screen_pane_follows_the_machine(terminal, build, cross):
    launch(terminal, build, cross, "--tui")
    terminal.wait(lambda: shows_the_cross(half_blocks(terminal)), "a small picture")
    small = len(half_blocks(terminal))
    terminal.press("F3")
    terminal.wait(lambda: not half_blocks(terminal), "a page without the screen")
    terminal.press("F3")
    terminal.wait(lambda: shows_the_cross(half_blocks(terminal)), "a large picture")
    assert len(half_blocks(terminal)) > small

    poke(cross, 0xFFB2, [9])
    terminal.wait(lambda: half_blocks(terminal)[0][0] == 0x0000FF, "a blue corner")
    large = len(half_blocks(terminal))
    terminal.enter("x 0 320")
    terminal.expect("$0130")
    assert 0 < len(half_blocks(terminal)) < large

    terminal.enter("poke $FF98 3")
    terminal.wait(lambda: "ÇÇÇ" in terminal.text() and "▄" not in terminal.text(), "text alone")


def decode_sixel(text):
    header = re.search(r'\x1bP0;1q"1;1;(\d+);(\d+)(.*?)\x1b\\', text, re.S)
    width, height = int(header[1]), int(header[2])
    rows = [[None] * width for _ in range(height)]
    colours, x, top = {}, 0, 0
    commands = re.findall(r"#(\d+)(?:;2;([\d;]+))?|(?:!(\d+))?(.)", header[3])
    for number, levels, count, code in commands:
        if levels:
            channels = (round(int(level) * 2.55) for level in levels.split(";"))
            colours[number] = int.from_bytes(bytes(channels), "big")
        elif number:
            colour = colours[number]
        elif code in "$-":
            x, top = 0, top + 6 * (code == "-")
        else:
            length = int(count or 1)
            for bit in range(6):
                if ord(code) - ord("?") >> bit & 1:
                    rows[top + bit][x:x + length] = [colour] * length
            x += length
    return rows


def converse(build, machine, answer, ending, *words):
    """Plays a terminal of 100 by 40, which gives `answer` when it is asked what it can do."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 40, 100, 0, 0))
    environment = {**os.environ, "TERM": "xterm-256color", "NO_COLOR": "", "COLORTERM": ""}

    def take_terminal():
        os.setsid()
        fcntl.ioctl(theirs, termios.TIOCSCTTY, 0)

    command = [build / "draig", "--connect", machine.address, *words]
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
    with subprocess.Popen(command, env=environment, preexec_fn=take_terminal, **streams) as client:
        shown = b""
        while ending not in shown and select.select([ours], [], [], PATIENCE)[0]:
            shown += os.read(ours, 1 << 16)
            if shown.endswith(b"\x1b[c"):
                os.write(ours, answer)
        os.write(ours, b"quit\n")
        while client.poll() is None:
            if select.select([ours], [], [], 0.1)[0]:
                os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    assert client.returncode == 0
    return shown.decode()


SIXEL_TERMINAL = b"\x1b[6;16;8t\x1b[?1;0;%dS\x1b[?63;1;4;6c"


def test_sixel_gives_every_pixel(build, cross):
    shown = converse(build, cross, SIXEL_TERMINAL % 256, b"\x1b\\", "-c", "screen")
    picture = cross.call("screen.picture", border=False)["picture"]
    is_same = decode_sixel(shown) == [row for row in pixel_rows(picture) for _ in range(2)]
    assert is_same


def test_sixel_keeps_to_the_terminals_registers(build, cross):
    shown = converse(build, cross, SIXEL_TERMINAL % 2, b"\x1b\\", "-c", "screen")
    assert {colour for row in decode_sixel(shown) for colour in row} == {BLACK, RED}


def test_keys_that_come_before_the_answer_are_kept(build, cross):
    answer = b"print 98\x1b[D76\x1b[C+1\n\x1b[?62;22c"
    shown = converse(build, cross, answer, b"9769", "-c", "screen", "-i")
    assert "9769" in shown and "▄" in shown and "\x1bP" not in shown
