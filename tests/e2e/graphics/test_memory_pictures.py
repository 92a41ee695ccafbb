"""Memory as graphics, and the palette."""

import random

import draig
import pytest
from basic_machine import run_program, start_basic
from guest_programs import start_program
from pictures import pixel_rows

GREEN, YELLOW, BLUE, RED, BUFF = 0x30D200, 0xF0F050, 0x3820C8, 0xB00828, 0xF0F0F0
GREY = 0x585C64

# The VDG's pins and the SAM's mode.
VDG_MODES = {
    "text": (0x00, 0), "sg6": (0x10, 0), "sg8": (0x00, 2), "sg12": (0x00, 4), "sg24": (0x00, 6),
    "cg1": (0x80, 1), "rg1": (0x90, 1), "cg2": (0xA0, 2), "rg2": (0xB0, 3), "cg3": (0xC0, 4),
    "rg3": (0xD0, 5), "cg6": (0xE0, 6), "rg6": (0xF0, 6),
}


def poke(machine, address, *values, space="cpu"):
    machine.call("memory.write", address=address, data=bytes(values).hex(), space=space)


def with_noise(machine, address, length):
    poke(machine, address, *random.Random(1).randbytes(length), space="physical")
    return machine


def set_vdg(machine, pins, sam_mode):
    for address, value in ((0xFF23, 0), (0xFF22, 0xF8), (0xFF23, 4), (0xFF22, pins)):
        poke(machine, address, value)
    for bit in range(3):
        poke(machine, 0xFFC0 + 2 * bit + (sam_mode >> bit & 1), 0)


def assert_agrees_with_the_screen(machine):
    """With no parameters, memory must look as the screen does inside its border."""
    result = machine.call("screen.memory")
    drawn = pixel_rows(result["picture"])
    screen = machine.call("screen.picture", view="state")["picture"]
    left, top = (screen["width"] - len(drawn[0])) // 2, (screen["rows"] - len(drawn)) // 2
    rows = pixel_rows(screen)[top:top + len(drawn)]
    is_same = drawn == [row[left:left + len(drawn[0])] for row in rows]
    assert is_same and result["picture"]["row_height"] == screen["row_height"], result["mode"]
    assert len({colour for row in drawn for colour in row}) > 1
    return result


def modes_of(machine, chip):
    return {mode["name"] for mode in machine.call("screen.modes")["modes"] if mode["chip"] == chip}


@pytest.mark.parametrize("name", ["dragon32", "coco2"])
def test_every_mode_of_the_vdg(start, name):
    machine = with_noise(start("--machine", name), 0, 0x4000)
    assert modes_of(machine, "VDG") == set(VDG_MODES)
    for mode, (pins, sam_mode) in VDG_MODES.items():
        for colour_set in (0, 8):
            set_vdg(machine, pins | colour_set, sam_mode)
            assert assert_agrees_with_the_screen(machine)["mode"] == mode


@pytest.mark.parametrize("monitor", ["rgb", "composite"])
def test_every_mode_of_the_gime(start, monitor):
    machine = with_noise(start("--machine", "coco3", "--monitor", monitor), 0x70000, 0xC000)
    poke(machine, 0xFFB0, 0, 63, *range(9, 51, 3))
    poke(machine, 0xFF9D, 0xE0, 0)
    poke(machine, 0xFF90, 0xCC)
    for mode in ("text", "cg3", "rg6"):
        set_vdg(machine, *VDG_MODES[mode])
        assert assert_agrees_with_the_screen(machine)["mode"] == mode
    poke(machine, 0xFF90, 0x4C)
    seen = set()
    text = [(3, hres << 2 | attributes) for hres in (0, 1, 4, 5) for attributes in (0, 1)]
    bitmaps = [(0x80, vres) for vres in range(32) if vres not in (0x18, 0x1C)]
    for registers in [*text, *bitmaps, (0xA0, 0x7E), (0x90, 0x3E)]:
        poke(machine, 0xFF98, *registers)
        seen.add(assert_agrees_with_the_screen(machine)["mode"])
    assert seen == modes_of(machine, "GIME")


@pytest.mark.parametrize("name", ["coco2", "coco3"])
def test_the_sam_sets_the_height_of_the_vdgs_pixels(start, name):
    machine = start("--machine", name)
    with_noise(machine, machine.call("screen.memory")["address"], 0x2000)
    set_vdg(machine, 0xF8, 4)
    result = assert_agrees_with_the_screen(machine)
    assert (result["mode"], result["rows"], result["cell"]["rows"]) == ("rg6", 96, 2)
    assert machine.call("screen.memory", mode="rg6")["rows"] == 192


def test_a_scrolling_gime_screen_keeps_its_stride(start):
    machine = with_noise(start("--machine", "coco3"), 0x70000, 0xE000)
    poke(machine, 0xFFB0, *range(0, 64, 4))
    poke(machine, 0xFF90, 0x4C)
    poke(machine, 0xFF98, 0x80, 0x1E)
    poke(machine, 0xFF9D, 0xE0, 0x20, 0x85)
    result = assert_agrees_with_the_screen(machine)
    assert (result["address"], result["width"], result["stride"]) == (0x7010A, 160, 256)


def test_every_mode_of_the_dragon_128(start, tmp_path):
    machine = with_noise(start_program(start, tmp_path, "dragon128", " bra *"), 0x4000, 0x14000)
    poke(machine, 0xFCA0, 1, 2, 12, 7)
    seen = set()
    for control, columns, rows, last_raster, interlace, first in [
        (0x08, 40, 25, 9, 0, 0x2000), (0x2D, 80, 25, 9, 0, 0x2000),
        (0x10, 40, 32, 7, 0, 0x400), (0x20, 80, 32, 7, 0, 0x400),
        (0x14, 40, 64, 6, 3, 0x400), (0x34, 80, 64, 6, 3, 0x400),
    ]:
        for address, value in ((0xFCC3, 0), (0xFCC2, 0xFF), (0xFCC3, 4), (0xFCC2, control)):
            poke(machine, address, value)
        settings = {1: columns, 6: rows, 8: interlace, 9: last_raster, 10: 0x20, 12: first >> 8}
        for register, value in settings.items():
            poke(machine, 0xFC80, register, value)
        result = assert_agrees_with_the_screen(machine)
        assert result["address"] == 0x4000
        seen.add(result["mode"])
    assert seen == modes_of(machine, "Dragon 128")

    pixel = machine.call("screen.pixel", x=100, y=21, view="state")
    cell = result["cell"]
    offset = 21 // cell["rows"] * result["stride"] + 100 // cell["width"] * cell["bytes"]
    assert pixel["address"] == 0x4000 + offset + 21 % cell["rows"] * cell["stride"]
    entries = machine.call("screen.palette")["entries"]
    assert [(entry["address"], entry["value"], entry["colour"]) for entry in entries] == [
        (0xFCA0, 1, 0xC00000), (0xFCA1, 2, 0x00C000), (0xFCA2, 12, 0x0000FF), (0xFCA3, 7, 0xC0C0C0)
    ]


def pixels(machine, step, **params):
    return [row[::step] for row in pixel_rows(machine.call("screen.memory", **params)["picture"])]


def test_a_sprite_with_a_width_and_a_stride(bare):
    poke(bare, 0x4000, 0x1B, 0xFF, 0xE4, 0xFF)
    sprite = {"address": 0x4000, "mode": "pmode3", "width": 1, "rows": 2, "colour_set": 0}
    assert pixels(bare, 4, **sprite) == [[GREEN, YELLOW, BLUE, RED], [RED] * 4]
    assert pixels(bare, 4, **sprite, stride=2)[1] == [RED, BLUE, YELLOW, GREEN]
    assert bare.call("screen.memory", **sprite, stride=2)["data"] == "1be4"
    sprite.update(mode="hscreen1", palette="00241209")
    assert pixels(bare, 2, **sprite)[0] == [0, 0xFF0000, 0x00FF00, 0x0000FF]


def test_a_buffer_that_is_larger_than_a_screen(bare):
    data = random.Random(2).randbytes(100 * 400)
    poke(bare, 0, *data)
    drawn = pixels(bare, 2, address=0, mode="rg6", width=100, rows=400)
    bits = "".join("1" if colour == BUFF else "0" for row in drawn for colour in row)
    assert int(bits, 2).to_bytes(len(data), "big") == data


def test_any_space_and_its_holes(builtin):
    shell = next(p["pid"] for p in builtin.call("os9.processes")["processes"] if p["parent"] == 0)
    blocks = builtin.call("os9.dat", pid=shell)["blocks"]
    result = builtin.call("screen.memory", address=0, pid=shell, mode="rg6", width=64, rows=1024)
    rows = pixel_rows(result["picture"])
    assert None in blocks and result["space"] == f"pid:{shell}"
    assert [set(rows[128 * slot]) == {GREY} for slot in range(8)] == [b is None for b in blocks]
    memory = builtin.call("memory.read", address=0, length=64, space=f"pid:{shell}")["data"]
    assert result["data"].startswith(memory)


def test_the_past(start, tmp_path):
    source = " ldx #0\nwait leax -1,x\n bne wait\n com $4000\n lda #$24\n sta $FFB1\n bra *"
    machine = start_program(start, tmp_path, "coco3", source)
    poke(machine, 0x4000, 0x0F)
    then = machine.call("machine.status")["cycles"] + 1000
    now = machine.call("exec.run", seconds=2)["cycles"]
    byte = {"address": 0x4000, "mode": "rg6", "width": 1, "rows": 1}
    assert machine.call("screen.memory", **byte)["data"] == "f0"
    assert machine.call("screen.memory", **byte, cycles=then)["data"] == "0f"
    assert machine.call("screen.palette")["entries"][1]["colour"] == 0xFF0000
    assert machine.call("screen.palette", cycles=then)["entries"][1]["colour"] == 0xFFFF00
    assert machine.call("machine.status")["cycles"] == now


def test_the_palette_says_which_colours_a_mode_shows(start):
    machine = start("--machine", "dragon32")
    for mode, (pins, sam_mode) in VDG_MODES.items():
        for colour_set in (0, 8):
            set_vdg(with_noise(machine, 0, 0x2000), pins | colour_set, sam_mode)
            entries = machine.call("screen.palette")["entries"]
            shown = {colour for row in pixels(machine, 1) for colour in row}
            assert {entry["colour"] for entry in entries if entry["in_use"]} == shown, mode


@pytest.mark.parametrize(
    "params, message",
    [
        ({}, "has no screen, so give an address"),
        ({"address": 0, "mode": "vga"}, "there is no mode 'vga'"),
        ({"address": 0, "mode": "gime-attr80", "width": 3}, "a multiple of 2 bytes"),
        ({"address": 0, "width": 4096, "rows": 8192}, "it can have 32 rows"),
        ({"address": 0, "width": 0}, "width"),
        ({"address": 0, "palette": "00" * 17}, "at most 16 values"),
        ({"address": 0, "space": "pid:3"}, "OS-9 is not running"),
        ({"address": 0, "cycles": 99}, "not in history"),
    ],
)
def test_refusals(bare, params, message):
    with pytest.raises(draig.Error, match=message):
        bare.call("screen.memory", **params)


def test_the_commands(start, client, tmp_path):
    machine = start("--machine", "coco3")
    poke(machine, 0xFFB3, 0x24)
    shown = client(machine, "palette", "graphics $4000 mode hscreen2 width 8 rows 16 save a.png")
    assert "3  $FFB3 = $24  #FF0000" in shown and "$FF9A = $00  #000000  border" in shown
    assert "Saved a.png: $4000 as gime-320x16, 16 rows of 8 bytes" in shown
    assert (tmp_path / "a.png").read_bytes()[16:24] == bytes([0, 0, 0, 32, 0, 0, 0, 32])
    assert "PMODE 4" in client(machine, "graphics modes")


@pytest.mark.parametrize(
    "name, program, mode",
    [
        ("dragon32", "PMODE 1,2:PCLS:SCREEN 1,1:CIRCLE(99,99),50", "cg3"),
        ("coco3", "PMODE 4,1:PCLS:SCREEN 1,1:CIRCLE(99,99),50", "rg6"),
        ("coco3", "HSCREEN 2:HCIRCLE(99,99),50", "gime-320x16"),
        ("coco3", 'WIDTH 80:PRINT "HELLO"', "gime-attr80"),
    ],
)
def test_the_screens_of_basic(start, media, name, program, mode):
    machine = start_basic(start, media, "--machine", name)
    run_program(machine, f"10 {program}", "20 GOTO 20", seconds=4)
    assert assert_agrees_with_the_screen(machine)["mode"] == mode
