"""The live machine in a real browser: its picture, sound, keys, joysticks and dropped files."""

import json

import pytest
from guest_programs import start_program
from media_files import PROGRAM, basic_disk
from pictures import Picture

pytest.importorskip("selenium")
from live_screen import LiveScreen  # noqa: E402
from selenium.webdriver import Keys  # noqa: E402

# It keeps the eight columns of the keyboard at `columns`, with a bit set for each key that is down.
SCANNER = """
scan    ldx     #columns
        ldb     #$FE
next    stb     $FF02
        lda     $FF00
        coma
        anda    #$7F
        sta     ,x+
        orcc    #1
        rolb
        bcs     next
        bra     scan
columns rmb     8
"""
KEYS = [*"@abcdefghijklmnopqrstuvwxyz", "up", "down", "left", "right", "space", *"0123456789:;,-./"]
KEYS += ["enter", "clear", "break", "alt", "ctrl", "f1", "f2", "shift"]

TONE = """
        lda     #$3C
        sta     $FF23
loop    eora    #$FC
        sta     $FF20
        ldb     #177            half a period of 500 Hz
wait    decb
        bne     wait
        bra     loop
"""


@pytest.fixture
def show(open_page):
    """show(machine) sets it running, and gives its LiveScreen, which has been clicked."""

    def show_machine(machine):
        machine.call("exec.continue")
        screen = LiveScreen(open_page(machine))
        screen.click()
        return screen

    return show_machine


@pytest.fixture
def scanner(start, tmp_path):
    return start_program(start, tmp_path, "coco3", SCANNER, "--speed", "real")


def keys_down(machine):
    columns = bytes.fromhex(machine.call("memory.read", address="columns", length=8)["data"])
    return {name for key, name in enumerate(KEYS) if columns[key % 8] >> key // 8 & 1}


def wait_for_joystick(screen, machine, joystick="right", **wanted):
    def has_arrived():
        return wanted.items() <= machine.call("input.joystick", joystick=joystick).items()

    screen.page.wait(has_arrived, wanted)


@pytest.mark.parametrize("name", ["coco3", "dragon128"])
def test_typing_at_the_built_in_system(start, show, name):
    machine = start("--machine", name).boot()
    screen = show(machine)
    screen.canvas.send_keys("echo Hello, <web>x" + Keys.BACKSPACE + "!\n")
    screen.page.wait(lambda: "Hello, <web>!" in machine.console())


def test_the_canvas_shows_each_stop_exactly(builtin, show):
    screen = show(builtin)
    before = builtin.call("machine.status")["cycles"]
    screen.canvas.send_keys("help\n")
    screen.page.wait(lambda: "ends this shell" in builtin.console())
    pictures = set()
    for method, params in ("exec.run", {"seconds": 0.1}), ("history.goto", {"cycles": before}):
        builtin.call(method, **params)
        wanted = b"".join(Picture(builtin).rows)
        screen.page.wait(lambda: screen.rgb() == wanted, method)
        pictures.add(wanted)
    assert len(pictures) == 2


def test_paste(builtin, show):
    screen = show(builtin)
    screen.page.js(
        """const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "echo one\\r\\necho two\\n");
        const event = new ClipboardEvent("paste", { clipboardData, bubbles: true });
        arguments[0].dispatchEvent(event);""",
        screen.canvas,
    )
    screen.page.wait(lambda: "one\n" in builtin.console() and "two\n" in builtin.console())


def test_escape_is_break(builtin, show):
    screen = show(builtin)

    def is_spinning():
        return "spin" in json.dumps(builtin.call("os9.processes")).lower()

    screen.canvas.send_keys("spin\n")
    screen.page.wait(is_spinning)
    screen.canvas.send_keys(Keys.ESCAPE)
    screen.page.wait(lambda: not is_spinning())


@pytest.mark.parametrize(
    "mode, pressed, expected",
    [
        ("Keys by symbol", ["=", Keys.LEFT], {"shift", "-", "left"}),
        ("Keys by position", ["=", "w", "a", Keys.CONTROL], {"-", "w", "a", "ctrl"}),
    ],
)
def test_keys_are_held_until_they_are_released(scanner, show, mode, pressed, expected):
    screen = show(scanner)
    screen.choose("Keyboard", mode)
    for key in pressed:
        screen.actions().key_down(key).perform()
    screen.page.wait(lambda: keys_down(scanner) == expected)
    for key in pressed:
        screen.actions().key_up(key).perform()
    screen.page.wait(lambda: not keys_down(scanner))


def test_keys_are_released_when_the_focus_leaves(scanner, show):
    screen = show(scanner)
    screen.actions().key_down(Keys.UP).perform()
    screen.page.wait(lambda: keys_down(scanner) == {"up"})
    screen.page.js("arguments[0].blur()", screen.canvas)
    screen.page.wait(lambda: not keys_down(scanner))
    screen.actions().key_up(Keys.UP).perform()


def test_nothing_reaches_a_stopped_machine(builtin, open_page):
    builtin.call("exec.step", count=100, reverse=True)
    before = builtin.call("history.status")
    screen = LiveScreen(open_page(builtin))
    screen.page.js("arguments[0].focus()", screen.canvas)
    screen.point_at(100, 100).send_keys("x").perform()
    screen.page.wait_for_text("body", "takes no keys")
    assert builtin.call("history.status") == before


def test_moving_the_mouse_does_not_drop_the_recorded_future(scanner, show):
    early = scanner.call("exec.run", seconds=1)["cycles"]
    end = scanner.call("exec.run", seconds=300)["cycles"]
    scanner.call("history.goto", cycles=early)
    screen = show(scanner)
    screen.point_at(100, 100).perform()
    screen.page.js("await new Promise((resolve) => setTimeout(resolve, 300))")
    assert scanner.call("history.status")["end"] == end
    screen.actions().click().perform()
    screen.page.wait(lambda: scanner.call("history.status")["end"] < end)


def test_the_mouse_is_a_joystick(scanner, show):
    screen = show(scanner)
    screen.point_at(20, 460).click_and_hold().perform()
    wait_for_joystick(screen, scanner, x=0, y=63, buttons=1)
    screen.actions().release().perform()
    wait_for_joystick(screen, scanner, buttons=0)
    screen.actions().move_to_element(screen.page.find("select[aria-label=Joystick]")).perform()
    wait_for_joystick(screen, scanner, x=32, y=32)


def test_the_arrow_keys_are_a_joystick(scanner, show):
    screen = show(scanner)
    screen.choose("Joystick", "Left stick: arrows")
    screen.actions().key_down(Keys.RIGHT).key_down(Keys.UP).perform()
    wait_for_joystick(screen, scanner, "left", x=63, y=0)
    assert not keys_down(scanner)
    screen.actions().key_up(Keys.RIGHT).key_up(Keys.UP).key_down(" ").perform()
    wait_for_joystick(screen, scanner, "left", x=32, y=32, buttons=1)
    screen.actions().key_up(" ").perform()


def test_two_gamepads_are_the_two_joysticks(scanner, show):
    screen = show(scanner)
    screen.page.js(
        """const pad = (axes, down) =>
            ({ axes, buttons: Array.from({ length: 16 }, (_, i) => ({ pressed: i === down })) });
        navigator.getGamepads = () => [null, pad([-0.5, 0.05], 1), pad([0, 0], 13)];
        window.dispatchEvent(new Event("gamepadconnected"));"""
    )
    wait_for_joystick(screen, scanner, x=16, y=32, buttons=2)
    wait_for_joystick(screen, scanner, "left", x=32, y=63, buttons=0)
    screen.page.js("navigator.getGamepads = () => []")
    wait_for_joystick(screen, scanner, x=32, buttons=0)


def test_the_dragon_128_has_a_mouse(start, show):
    machine = start("--machine", "dragon128").boot()
    screen = show(machine)
    screen.page.js(
        """const send = WebSocket.prototype.send;
        window.steps = 0;
        WebSocket.prototype.send = function (text) {
            const { method, params } = JSON.parse(text);
            window.steps += method === "input.mouse" ? params.right : 0;
            send.call(this, text);
        };"""
    )
    screen.point_at(420, 240).perform()
    screen.page.wait("Math.abs(window.steps - 100) < 3")
    assert screen.page.text("#notices") == ""


def test_the_sound_has_the_pitch_of_the_program(start, tmp_path, show):
    screen = show(start_program(start, tmp_path, "coco2", TONE, "--speed", "real"))
    samples = screen.page.js(
        """const samples = [], { start } = AudioBufferSourceNode.prototype;
        return new Promise((resolve) => {
            AudioBufferSourceNode.prototype.start = function (when) {
                start.call(this, when);
                samples.push(...this.buffer.getChannelData(0));
                if (samples.length > 44100) resolve(samples.slice(-22050));
            };
        });"""
    )
    rises = sum(before < 0 <= after for before, after in zip(samples, samples[1:]))
    assert rises == pytest.approx(250, rel=0.1) and 0.15 < max(samples) < 0.2


def test_a_hidden_tab_is_sent_no_pictures(scanner, show):
    screen = show(scanner)
    counts = screen.page.js(
        """let count = 0;
        arguments[0].addEventListener("picture", () => count++);
        const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));
        const setHidden = (value) => {
            Object.defineProperty(document, "hidden", { value, configurable: true });
            document.dispatchEvent(new Event("visibilitychange"));
        };
        setHidden(true);
        await pause(1000);
        const whileHidden = count;
        setHidden(false);
        while (count < whileHidden + 10) await pause(10);
        return whileHidden;""",
        screen.canvas,
    )
    assert counts <= 6


def test_a_dropped_program_runs(builtin, show):
    screen = show(builtin)
    screen.drop("a.bin", PROGRAM)
    screen.page.wait(lambda: builtin.call("cpu.get")["pc"] == 0x3005)


def test_a_restart_is_offered_when_the_drives_are_full(scanner, show):
    for drive in range(4):
        scanner.call("disk.new", drive=drive)
    screen = show(scanner)
    screen.drop("a.dsk", basic_disk())
    screen.page.wait_for_text("body", "all in use")
    screen.page.find("button[title$='start from a.dsk']").click()
    screen.page.wait_for_text("body", "The machine has started from a.dsk.")
    assert scanner.call("disk.list")["disks"][0]["name"] == "a.dsk"


def test_a_file_that_is_named_like_html_stays_text(builtin, show):
    name = "<img src=x onerror=alert(1)>.dsk"
    screen = show(builtin)
    screen.drop(name, basic_disk())
    screen.page.wait_for_text("body", f"{name} is in drive 0.")
    screen.drop("<b>.txt", b"Dear reader")
    screen.page.wait_for_text("body", "<b>.txt is not a disk")
    assert screen.page.js("return document.querySelectorAll('img[src=x]').length") == 0


def test_the_open_button_takes_a_file_of_many_parts(builtin, show, tmp_path):
    builtin.call("disk.new", drive=4, megabytes=5, label="Large")
    builtin.call("disk.save", drive=4, path="large.vhd")
    sectors = builtin.call("disk.list")["disks"][0]["sectors"]
    builtin.call("disk.eject", drive=4)
    screen = show(builtin)
    screen.page.find("input[type=file]").send_keys(str(tmp_path / "large.vhd"))
    screen.page.wait_for_text("body", "large.vhd is in drive 4.")
    assert builtin.call("disk.list")["disks"][0]["sectors"] == sectors
