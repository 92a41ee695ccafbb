"""The page's views of memory as graphics, of the palette and of a field."""

import pytest
from guest_programs import start_program

pytest.importorskip("selenium")
from selenium.webdriver import ActionChains, Keys  # noqa: E402

# It stores a sprite's second row, and then sets a colour once in each field.
PROGRAM = """
 lda #$12
store sta sprite+2
field lda $FF02
sync lda $FF03
 bpl sync
 ldx #900
wait leax -1,x
 bne wait
 lda #$24
colour sta $FFB1
 sta $FF20
 bra field
sprite fcb 0,0,0,0,0,0,0,0
"""


@pytest.fixture
def machine(start, tmp_path):
    machine = start_program(start, tmp_path, "coco3", PROGRAM)
    machine.call("exec.run", seconds=0.5)
    return machine


def show(page, view):
    page.find(f"[aria-controls=view-{view}]").click()
    return page


def enter(page, **fields):
    for name, text in fields.items():
        field = page.find(f"#view-graphics [name={name}]")
        field.send_keys(Keys.CONTROL, "a", Keys.NULL, text, "\t")


def pc_of(machine):
    return machine.call("cpu.get")["pc"]


def test_sprites_and_the_address_under_the_pointer(open_page, machine):
    page = show(open_page(machine), "graphics")
    page.find("#view-graphics option[value=gime-320x16]").click()
    enter(page, address="sprite", width="2", rows="2", count="2")
    blocks = "document.querySelectorAll('.graphics-sheet canvas')"
    page.wait(f"{blocks}.length == 2 && {blocks}[0].width == 8 && {blocks}[0].height == 2")
    pixel = page.js(f"return [...{blocks}[0].getContext('2d').getImageData(0, 1, 1, 1).data]")
    assert pixel == [255, 0, 0, 255]

    sprite = machine.evaluate("sprite")
    second = page.find(".graphics-sheet canvas:last-of-type")
    ActionChains(page.driver).move_to_element_with_offset(second, 4, 2).perform()
    page.wait_for_text("#view-graphics output", f"${sprite + 7:04X} = $00")

    page.find(".graphics-sheet").send_keys(Keys.DOWN)
    page.wait_for_text("#view-graphics output", f"${sprite + 2:04X} = $12")
    page.find("#view-graphics .statusbar button:nth-of-type(2)").click()
    page.wait(lambda: pc_of(machine) == machine.evaluate("store"), "the store")


def test_a_mistake_can_be_corrected(open_page, machine):
    page = show(open_page(machine), "graphics")
    enter(page, address="<b>nothing")
    page.wait("document.querySelector('.graphics-sheet').hidden")
    assert page.text(".graphics-view .empty") and not page.js("return document.querySelector('b')")
    enter(page, address="$400")
    page.wait_for_text("#view-graphics output", "$0400")
    page.find(".graphics-sheet").send_keys(Keys.SHIFT, Keys.DOWN)
    page.wait_for_text("#view-graphics output", "$0420")


def test_the_palette_follows_the_registers(open_page, machine):
    page = show(open_page(machine), "palette")
    page.wait_for_text("#view-palette li:nth-child(2)", "#FF0000$FFB1$24")
    machine.call("memory.write", address=0xFFB2, data="12")
    page.wait_for_text("#view-palette li:nth-child(3)", "#00FF00")
    swatch = page.find("#view-palette li:nth-child(3) .swatch")
    assert swatch.value_of_css_property("background-color") == "rgba(0, 255, 0, 1)"


FIND_MARK = """
    const canvas = document.querySelector('.field-map canvas');
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const i = new Uint32Array(data.buffer).indexOf(0xFF4DE9FF);
    return i >= 0 && [i % canvas.width - canvas.width / 2, i / canvas.width - canvas.height / 2];
"""


def test_a_click_on_a_mark_goes_to_its_moment(open_page, machine):
    machine.call("history.goto", cycles=machine.call("machine.status")["cycles"] - 50000)
    write = machine.call("screen.events", kinds=["palette"])["events"][0]
    page = show(open_page(machine), "field")
    page.find("#view-field [data-kind=sound]").click()
    page.wait("document.querySelectorAll('.field-list tbody tr').length == 1")
    x, y = page.wait(lambda: page.js(FIND_MARK), "the mark of the write to the palette")
    canvas = page.find(".field-map canvas")
    ActionChains(page.driver).move_to_element_with_offset(canvas, int(x), int(y)).perform()
    page.wait_for_text("#view-field .statusbar", "gime_palette+1 = $24")
    assert page.text("#view-field output") == f"Line {write['line']}, column {write['column']}"
    ActionChains(page.driver).click().perform()
    page.wait(lambda: machine.call("machine.status")["cycles"] == write["cycles"], "the moment")
    assert pc_of(machine) == machine.evaluate("colour")


def test_the_list_of_events_works_from_the_keyboard(open_page, machine):
    page = show(open_page(machine), "field")
    page.wait_for_text(".field-list", "pia1_data_a = $24")
    page.find(".field-list").send_keys(Keys.HOME)
    ActionChains(page.driver).send_keys(Keys.ENTER).perform()
    page.wait_for_text(".field-list [aria-selected=true]", "colour")
    assert pc_of(machine) == machine.evaluate("colour")
