"""The page's timeline, and going from a pixel to the instruction that drew it."""

import shutil

import pytest

pytest.importorskip("selenium")

from page_actions import (  # noqa: E402
    button,
    colour_at,
    point_at,
    press,
    texts,
    wait_until_equal,
)
from selenium.webdriver import Keys  # noqa: E402

RULER = "#timeline .slider > svg"


@pytest.fixture
def dragon(builtin, source, tmp_path):
    """The built-in system, after dragon.asm has drawn its whole curve."""
    shutil.copy(source / "docs" / "examples" / "dragon.asm", tmp_path)
    builtin.call("os9.launch", path="dragon.asm")
    builtin.call("exec.run", seconds=10)
    return builtin


def cycles(machine):
    return machine.call("machine.status")["cycles"]


def wait_for_playhead(page, machine):
    slider = page.find("[role=slider]")
    page.wait(lambda: int(slider.get_attribute("aria-valuenow") or -1) == cycles(machine))


def open_timeline(open_page, machine):
    page = open_page(machine)
    wait_for_playhead(page, machine)
    return page


def click_pixel(page, x, y):
    width, height = (page.find("#screen").get_property(size) for size in ("width", "height"))
    point_at(page, "#screen", x / width, y / height).click().perform()
    page.wait_for_text("#pixel", "pixel ")
    shown = page.text("#pixel .dim").split("pixel ")[1]
    return dict(zip("xy", map(int, shown.split(", "))))


def test_stop_drag_back_click_a_pixel_and_land_on_its_store(dragon, open_page, tmp_path):
    dragon.call("exec.continue")
    page = open_page(dragon)
    button(page, "Pause").click()
    page.wait_for_text("#state", "Paused")
    wait_for_playhead(page, dragon)
    end = cycles(dragon)

    middle = dragon.call("history.timeline")["stops"][-3]["cycles"] + 8_000_000
    point_at(page, RULER, 0.99, 0.5).click_and_hold().perform()
    point_at(page, RULER, middle / end, 0.5).release().perform()
    page.wait_for_text("#state", "Moved in history")
    assert cycles(dragon) == pytest.approx(middle, rel=0.02)

    page.wait("document.querySelector('#preview').hidden")
    point = click_pixel(page, 200, 260)
    pixel = dragon.call("screen.pixel", **point)
    assert f"${pixel['address']:05X}" in page.text("#pixel")
    assert pixel["colour"] == colour_at(page, "#screen", *point.values())
    byte = dragon.call("memory.read", address=pixel["address"], space="physical")["data"]
    assert byte != "00"

    button(page, "Go to last write").click()
    page.wait_for_text(".listing .current", "stb     ,x")
    registers = dragon.call("cpu.get")
    assert dragon.call("os9.whois", address=registers["x"])["physical"] == pixel["address"]
    assert registers["b"] == int(byte, 16)
    page.wait_for_text("#pixel", "stb ,x at")


def test_a_drag_shows_each_picture_and_moves_the_machine_only_at_its_end(dragon, open_page):
    page = open_timeline(open_page, dragon)
    end = cycles(dragon)
    grid = [(x, y) for x in range(110, 600, 49) for y in range(31, 450, 60)]

    def lit(canvas):
        return sum(colour_at(page, canvas, *point) != 0 for point in grid)

    whole = page.wait(lambda: lit("#screen"))
    dragon.take_events()
    point_at(page, RULER, 0.5, 0.5).click_and_hold().perform()
    page.wait("!document.querySelector('#preview').hidden")
    part = lit("#preview")
    assert 0 < part < whole and cycles(dragon) == end and dragon.take_events() == []

    point_at(page, RULER, 0.5, 0.5).release().perform()
    page.wait("document.querySelector('#preview').hidden")
    wait_until_equal(page, lambda: lit("#screen"), part)
    assert cycles(dragon) == pytest.approx(end / 2, rel=0.02)


def test_escape_cancels_a_drag(dragon, open_page):
    page = open_timeline(open_page, dragon)
    end = cycles(dragon)
    point_at(page, RULER, 0.5, 0.5).click_and_hold().perform()
    page.wait("!document.querySelector('#preview').hidden")
    point_at(page, RULER, 0.4, 0.5).send_keys(Keys.ESCAPE).release().perform()
    page.wait("document.querySelector('#preview').hidden")
    wait_for_playhead(page, dragon)
    assert cycles(dragon) == end


def test_tracks_and_stops_include_the_time_before_the_page_opened(dragon, open_page):
    page = open_timeline(open_page, dragon)
    names = ["2 Start", "3 Ticker", "4 Shell", "5 Dragon"]
    wait_until_equal(page, lambda: texts(page, ".track title"), names)
    assert texts(page, ".stop.hit title") == ["Breakpoint 1 at $C033"]

    entry = dragon.call("history.timeline")["stops"][-2]["cycles"]
    point_at(page, RULER, entry / cycles(dragon) + 0.002, 0.5).click().perform()
    wait_until_equal(page, lambda: cycles(dragon), entry)
    page.wait_for_text(".listing .current", "start ")


def test_the_keyboard_moves_through_history(dragon, open_page):
    page = open_timeline(open_page, dragon)
    end = dragon.call("machine.status")
    entry = dragon.call("history.timeline")["stops"][-2]["cycles"]
    press(page, "t")
    for keys, seconds in ([Keys.SHIFT, Keys.LEFT], 1), ([Keys.LEFT] * 6, 1.1):
        press(page, *keys)
        expected = pytest.approx(end["seconds"] - seconds, abs=0.005)
        wait_until_equal(page, lambda: dragon.call("machine.status")["seconds"], expected)
    for key, expected in ("[", entry), (Keys.HOME, 0), (Keys.END, end["cycles"]):
        press(page, key)
        wait_until_equal(page, lambda: cycles(dragon), expected)

    labels = texts(page, ".ruler text")
    press(page, "+++++")
    page.wait(lambda: all("." in label for label in texts(page, ".ruler text")))
    button(page, "Show all of history").click()
    wait_until_equal(page, lambda: texts(page, ".ruler text"), labels)


def test_a_character_leads_to_the_driver_that_wrote_it(builtin, open_page):
    page = open_timeline(open_page, builtin)
    page.wait("document.querySelector('#screen').width === 720")
    press(page, "p")
    page.wait_for_text("#pixel", "pixel 360, 240")
    page.wait("document.activeElement.id === 'pixel'")
    press(page, Keys.RIGHT, Keys.UP)
    page.wait_for_text("#pixel", "pixel 361, 238")
    assert "character" in page.text("#pixel")
    address = builtin.call("screen.pixel", x=361, y=238)["address"]
    write = builtin.call("history.who_wrote", address=address, space="physical")
    press(page, Keys.ENTER)
    page.wait_for_text("#pixel", write["instruction"])
    assert cycles(builtin) == write["cycles"]


@pytest.mark.parametrize(
    "name, machine_name",
    [("canyon.ccc", "coco2"), ("nos9-l2-6809.dsk", "coco3"), ("beta-os9-master.hfe", "dragon128")],
)
def test_a_pixel_of_real_software_leads_to_its_store(start, media, open_page, name, machine_name):
    machine = start("--machine", machine_name, "--rom-dir", media(), media(name))
    end = machine.call("exec.run", seconds=30)["cycles"]
    page = open_timeline(open_page, machine)
    point_at(page, RULER, 0.9, 0.5).click().perform()
    page.wait(lambda: cycles(machine) < end)
    page.wait("document.querySelector('#preview').hidden")
    address = machine.call("screen.pixel", **click_pixel(page, 300, 150))["address"]
    button(page, "Go to last write").click()
    page.wait_for_text("#pixel", " writes $")
    machine.call("break.add", address=address, space="physical", kind="write")
    assert machine.call("exec.step")["reason"] == "watchpoint"


def test_the_border_has_no_address_and_history_may_be_off(builtin, open_page):
    builtin.call("history.budget", megabytes=0)
    page = open_page(builtin)
    page.wait_for_text("#timeline", "History is off")
    page.wait("document.querySelector('#screen').width === 720")
    click_pixel(page, 10, 10)
    assert "border" in page.text("#pixel") and "last write" not in page.text("#pixel")
    click_pixel(page, 360, 240)
    button(page, "Go to last write").click()
    page.wait_for_text("#notices", "History is off")
