"""The store that drew a pixel, pictures of the distant past, and the offer of artifact colours."""

import pytest

pytest.importorskip("selenium")

from page_actions import button, wait_until_equal  # noqa: E402
from selenium.webdriver import Keys  # noqa: E402

# It shows white PMODE 4 pixels at $0400, and draws some in the first byte of the middle row.
PIXELS = """
byte    equ     $400+96*32
        org     $3000
start   orcc    #$50
        clr     $ff23
        ldd     #$ff04
        std     $ff22
        lda     #$f8
        sta     $ff22
        sta     $ffc3
        sta     $ffc5
        sta     $ffc9
        ldx     #$400
clear   clr     ,x+
        cmpx    #$400+192*32
        bne     clear
        lda     #%11100000
left    sta     byte
        lda     #%11100010
right   sta     byte
again   sta     byte
count   inc     0
        bra     count
        end     start
"""
BYTE = 0x400 + 96 * 32


@pytest.fixture
def draw_pixels(start, tmp_path):
    def draw(*options, seconds=0.2):
        (tmp_path / "pixels.asm").write_text(PIXELS)
        machine = start(*options, "pixels.asm")
        machine.call("exec.run", seconds=seconds)
        return machine

    return draw


@pytest.mark.parametrize("bits, label", [(0x80, "left"), (0x02, "right"), (0x82, "right")])
def test_a_search_for_bits_passes_over_writes_that_leave_them_alone(draw_pixels, bits, label):
    machine = draw_pixels("--machine", "coco2")
    assert machine.call("history.who_wrote", address=BYTE)["symbol"] == "again"
    assert machine.call("history.who_wrote", address=BYTE, bits=bits)["symbol"] == label


@pytest.mark.parametrize(
    "artifact, column, label",
    [("off", 1, "left"), ("off", 6, "right"), ("blue", 5, "right"), ("off", 5, "again")],
)
def test_a_pixel_leads_to_its_own_store(draw_pixels, open_page, artifact, column, label):
    machine = draw_pixels("--machine", "coco2", "--artifact", artifact)
    page = open_page(machine)
    button(page, "Pause, and inspect a pixel").click()
    page.wait_for_text("#pixel", "pixel 320, 240")
    for x in range(320 - 16, 63, -16):
        page.find("#pixel").send_keys(Keys.SHIFT, Keys.LEFT)
        page.wait_for_text("#pixel", f"pixel {x}, ")
    assert f"${BYTE:05X}" in page.text("#pixel")
    for x in range(65, 65 + 2 * column):
        page.find("#pixel").send_keys(Keys.RIGHT)
        page.wait_for_text("#pixel", f"pixel {x}, ")
    page.find("#pixel").send_keys(Keys.ENTER)
    page.wait_for_text("#pixel", " writes $")
    assert machine.call("cpu.get")["pc"] == machine.evaluate(label)
    assert ("No write in history changed" in page.text("#pixel")) == (label == "again")


def test_a_quick_picture_of_the_distant_past_comes_before_the_exact_one(draw_pixels, open_page):
    machine = draw_pixels("--machine", "coco2", seconds=600)
    end = machine.call("history.status")["end"]
    recent = machine.call("screen.picture", cycles=end - 1000000, quick=True)
    assert recent["cycles"] == pytest.approx(end - 1000000, abs=20)

    wanted = range(end // 20, end // 15, 1000000)
    quick = {w: machine.call("screen.picture", cycles=w, quick=True) for w in wanted}
    far = max(wanted, key=lambda cycles: cycles - quick[cycles]["cycles"])
    assert 2000000 < far - quick[far]["cycles"] < end / 32
    assert quick[far] == machine.call("screen.picture", cycles=quick[far]["cycles"])

    page = open_page(machine)
    page.wait_for_text("#timeline", "10:00")
    script = """const { Preview } = await import("/screen/preview.js");
        const rpc = await (await import("/rpc.js")).connect();
        window.drawn = [];
        const call = async (method, params) => {
            const result = await rpc.call(method, params);
            window.drawn.push(result.cycles);
            return result;
        };
        new Preview({ call }).show(arguments[0]);"""
    page.js(script, far)
    expected = [quick[far]["cycles"], machine.call("screen.beam", cycles=far)["cycles"]]
    wait_until_equal(page, lambda: page.js("return window.drawn"), expected)


def test_a_coco_3_in_pmode_4_offers_artifact_colours(builtin, draw_pixels, open_page):
    page = open_page(builtin)
    assert not page.find("#artifact-offer").is_displayed()

    machine = draw_pixels("--machine", "coco3")
    page = open_page(machine)
    page.wait(page.find("#artifact-offer").is_displayed)
    page.find("#artifact-offer").click()
    page.wait(lambda: not page.find("#artifact-offer").is_displayed())
    assert machine.call("screen.monitor") == {"monitor": "composite", "artifact": "blue"}
    machine.call("screen.monitor", monitor="rgb")
    page.wait(page.find("#artifact-offer").is_displayed)
