"""The page's code, registers, stack, breakpoints, memory and command line."""

import shutil

import pytest

pytest.importorskip("selenium")

from page_actions import (  # noqa: E402
    button,
    command,
    open_view,
    press,
    record_calls,
    rows,
    texts,
    wait_until_equal,
)
from selenium.webdriver import Keys  # noqa: E402

CURRENT = ".listing .current"
OUTPUT = "#command-line [role=log]"


@pytest.fixture
def hello(builtin, source, tmp_path):
    """hello.asm under the built-in system, at its entry."""
    shutil.copy(source / "docs" / "examples" / "hello.asm", tmp_path)
    builtin.call("os9.launch", path="hello.asm")
    return builtin


@pytest.fixture
def counter(bare):
    bare.call("memory.write", address=0x4000, data="4cb7200020fa")  # inca; sta $2000; bra $4000
    bare.call("cpu.set", pc=0x4000, a=0, s=0x8000)
    return bare


def shown_registers(page):
    script = """return [...document.querySelectorAll(".registers label")]
        .map((label) => [label.textContent.toLowerCase(), label.lastChild.value])"""
    return {name: int(value, 16) for name, value in page.js(script) if "·" not in value}


def wait_for_line(page, line):
    page.wait(f"document.querySelector('{CURRENT}')?.dataset.key === '{line}'")


def test_a_breakpoint_the_stack_and_steps_both_ways(hello, open_page):
    page = open_page(hello)
    page.wait_for_text(CURRENT, "lda     times,pcr")
    button(page, "Breakpoint at 30").click()
    page.wait_for_text(".breakpoints-section", "hello.asm:30")
    press(page, Keys.F5)
    page.wait_for_text("#state", "Breakpoint 2")
    wait_for_line(page, 30)
    wait_until_equal(page, lambda: shown_registers(page), hello.call("cpu.get"))
    assert rows(page, ".stack-section .row") == [
        ["0", "greet", "hello.asm:30"],
        ["1", "again", "hello.asm:22"],
    ]
    assert ["count", "$03 (3)"] in rows(page, ".variable")

    page.find(".stack-section .row:nth-child(2)").click()
    page.wait_for_text(".listing .caller", "bsr     greet")
    caller = hello.call("stack.backtrace")["frames"][1]["registers"]
    wait_until_equal(page, lambda: shown_registers(page), caller)

    back = Keys.SHIFT
    for keys, line in [
        ([Keys.F9], 23),
        ([Keys.F8], 24),
        ([back, Keys.F8], 23),
        ([back, Keys.F5], 30),
        ([back, Keys.F7], 29),
        ([back, Keys.F9], 22),
        ([Keys.F7], 29),
    ]:
        press(page, *keys)
        wait_for_line(page, line)

    button(page, "Breakpoint at 30").click()
    wait_until_equal(page, lambda: hello.call("break.list")["breakpoints"], [])


def test_a_breakpoint_in_disassembly_follows_its_module(hello, open_page):
    page = open_page(hello)
    button(page, "Disassembly").click()
    code = hello.call("code.disassemble", count=3)["instructions"]
    page.wait_for_text(CURRENT, code[0]["bytes"].upper())
    button(page, f"Breakpoint at {code[2]['address']:04X}").click()
    [made] = page.wait(lambda: hello.call("break.list")["breakpoints"])
    assert (made["space"], made["offset"]) == ("module:Hello", code[2]["offset"])
    page.find(f"[data-key='{code[2]['address']}'] [aria-pressed=true]")
    page.find(".breakpoints-section input").click()
    page.find(".gutter.off")
    assert not hello.call("break.list")["breakpoints"][0]["enabled"]


def test_the_variables_of_c_frames(start, open_page, source, tmp_path):
    shutil.copytree(source / "tests" / "data" / "c" / "cmoc", tmp_path / "my demo (1)")
    machine = start("my demo (1)/demo.bin")
    machine.call("break.add", address="area", once=True)
    machine.call("exec.run", seconds=5)
    page = open_page(machine)
    button(page, "Breakpoint at 15").click()
    page.wait_for_text(".breakpoints-section", "shape.c:15")
    press(page, Keys.F5)
    page.wait_for_text(CURRENT, "return w * h;")
    page.find(".variable[aria-expanded=false]").click()
    expected = [["x", "6"], ["y", "-7"], ["scale", "2 '\\002'"], ["w", "12"], ["h", "-14"]]
    wait_until_equal(page, lambda: rows(page, ".variable")[1:6], expected)
    assert ["guard", "1234"] in rows(page, ".variable")

    page.find(".stack-section .row:nth-child(2)").click()
    page.wait_for_text(".listing .caller", "total += area(&p, 2);")
    page.wait(lambda: ["p", "{x = 6, y = -7}"] in rows(page, ".variable"))


def test_a_sleeping_process_shows_its_own_code_and_registers(hello, open_page):
    page = open_page(hello)
    page.wait_for_text(CURRENT, "lda")
    page.find("""[aria-label="Whose stack"] option[value='{"pid":3}']""").click()
    page.wait_for_text(".listing [aria-current]", "F$Sleep")
    wait_until_equal(page, lambda: shown_registers(page), hello.call("cpu.get", pid=3))


def test_what_gdb_does_shows_in_the_page(counter, open_page, live_gdb):
    page = open_page(counter)
    page.wait_for_text(CURRENT, "inca")
    gdb = live_gdb(counter)
    gdb.ask("break *0x4004")
    gdb.ask("continue")
    page.wait_for_text(CURRENT, "bra")
    page.wait_for_text("#state", "Breakpoint")
    page.wait_for_text(".breakpoints-section", "gdb")
    assert texts(page, ".listing [aria-pressed=true]") == ["4004"]
    gdb.ask("set $x = 0x1234")
    page.wait(lambda: shown_registers(page)["x"] == 0x1234)


def test_a_register_is_edited_in_place_and_changes_are_marked(counter, open_page):
    page = open_page(counter)
    page.wait_for_text(CURRENT, "inca")
    page.find(".registers input").click()
    press(page, "7f\n")
    page.wait(lambda: counter.call("cpu.get")["a"] == 0x7F)
    button(page, "Step into").click()
    page.wait(lambda: shown_registers(page)["a"] == 0x80)
    assert texts(page, ".registers label:has(.changed)") == ["A", "D", "PC", "CC"]
    assert texts(page, ".flags .changed") == ["N", "V"]


def test_the_listing_scrolls_on_and_takes_the_keyboard(counter, open_page):
    page = open_page(counter)
    page.wait_for_text(CURRENT, "inca")
    page.find(".listing").send_keys(Keys.DOWN)
    press(page, Keys.DOWN, Keys.ENTER)
    page.wait_for_text(".breakpoints-section", "$4001")

    def reach(selector, distance):
        page.js(f"document.querySelector('.listing').scrollBy(0, {distance})")
        return int(texts(page, f".listing > {selector} .gutter")[0], 16)

    page.wait(lambda: reach(":last-child", 500) > 0x4200)
    page.wait(lambda: reach(":first-child", -500) < 0x3F00)
    page.find(".code-view .toolbar input").send_keys("$5000 + 2\n")
    page.wait_for_text(".listing .found", "5002")


def test_memory_and_the_last_write_to_a_byte(counter, open_page):
    counter.call("memory.write", address=0x2001, data="4869")
    counter.call("exec.run", cycles=50)
    page = open_page(counter)
    open_view(page, "memory")
    page.find("#view-memory input").send_keys("$2000\n")
    first = ["2000", "054869" + "00" * 13, ".Hi" + "." * 13]
    wait_until_equal(page, lambda: rows(page, ".dump > div")[:1], [first])
    counter.call("exec.step", count=3)
    wait_until_equal(page, lambda: texts(page, ".hex .changed"), ["06"])
    button(page, "Go to last write").click()
    page.wait_for_text(CURRENT, "sta")
    assert counter.call("cpu.get")["a"] == 6


def test_the_command_line_is_the_clients(builtin, open_page, client):
    page = open_page(builtin)
    command(page, "procs")
    page.wait_for_text(OUTPUT, client(builtin, "procs"))
    command(page, "x $400 16")
    page.wait_for_text(OUTPUT, "$0400")
    command(page, "")
    page.wait_for_text(OUTPUT, "$0410")
    command(page, "nonsense")
    page.wait_for_text(f"{OUTPUT} .error", "unknown command 'nonsense'")

    field = page.find("#command-line input")
    field.send_keys("module tic", Keys.TAB)
    wait_until_equal(page, lambda: field.get_property("value"), "module Ticker ")
    field.send_keys(Keys.UP, Keys.UP)
    assert field.get_property("value") == "x $400 16"
    field.send_keys(Keys.DOWN, Keys.DOWN)
    assert field.get_property("value") == "module Ticker "

    page = open_page(builtin)
    page.find("#command-line input").send_keys(Keys.UP, Keys.UP, Keys.UP, "\n")
    page.wait_for_text(OUTPUT, "Ticker")


def test_a_long_result_rises_over_the_picture_until_the_focus_leaves(builtin, open_page):
    page = open_page(builtin)
    page.wait_for_text("#timeline", "4 Shell")  # The layout is settled once the lanes are there.
    pane = page.find("#command-line")
    before = pane.rect, page.find("#screen").rect
    command(page, "help")
    page.wait(lambda: pane.rect["height"] > before[0]["height"] + 100)
    assert page.find("#screen").rect == before[1]
    press(page, Keys.F4)
    assert pane.rect == before[0]


def test_a_command_that_runs_is_ended_by_control_c(counter, open_page):
    page = open_page(counter)
    command(page, "run")
    page.wait_for_text("#state", "Running")
    press(page, Keys.CONTROL, "c")
    page.wait_for_text(OUTPUT, "Paused (cycle")


def test_shutdown_asks_before_it_drops_writes_and_the_loss_is_said(builtin, open_page):
    builtin.call("disk.new", label="W")
    builtin.call("disk.put", data="41", file="a")
    page = open_page(builtin)
    command(page, "shutdown")
    page.wait_for_text(OUTPUT, "type shutdown again")
    assert builtin.call("server.ping") == {}
    command(page, "shutdown")
    page.wait_for_text("#disconnected", "The connection to the daemon is lost")
    assert page.js("return document.querySelector('#app').inert")


def test_only_what_is_shown_asks_the_daemon(builtin, open_page):
    page = open_page(builtin)
    for name in ("calls", "map", "modules", "processes", "memory"):
        open_view(page, name)
    page.find(".dump .hex")
    called = record_calls(page)
    builtin.call("exec.continue")
    methods = []
    page.wait(lambda: methods.extend(called()) or methods.count("memory.read") > 3)
    assert not [method for method in methods if method.startswith(("os9.", "cpu.", "stack."))]

    builtin.call("exec.pause")
    page.wait_for_text("#state", "Paused")

    def is_quiet():
        page.js("await new Promise((resolve) => setTimeout(resolve, 1200))")
        return called() == []

    page.wait(is_quiet)


def test_the_menus_set_and_follow_the_speed_and_the_monitor(builtin, open_page):
    page = open_page(builtin)
    page.find("[aria-label=Monitor] option:nth-child(3)").click()
    expected = {"monitor": "composite", "artifact": "red"}
    wait_until_equal(page, lambda: builtin.call("screen.monitor"), expected)
    command(page, "speed max")
    page.wait(lambda: page.find("[aria-label=Speed]").get_property("value") == "Full speed")


def test_the_theme_and_the_keys_that_move_around(builtin, open_page):
    page = open_page(builtin)
    page.find("#state")
    background = "return getComputedStyle(document.body).backgroundColor"
    first = page.js(background)
    button(page, "Switch between light and dark").click()
    second = page.js(background)
    page = open_page(builtin)
    page.find("#state")
    assert page.js(background) == second != first

    focus = "return document.activeElement.id || document.activeElement.ariaLabel"
    press(page, "6")
    assert texts(page, "[role=tab][aria-selected=true]") == ["Processes"]
    press(page, Keys.F3)
    assert texts(page, "[role=tab][aria-selected=true]") == ["Map"]
    press(page, "?")
    page.wait_for_text("dialog", "Step back over")
    press(page, Keys.ESCAPE)
    press(page, Keys.F4)
    assert page.js(focus) == "screen"
    press(page, Keys.F4, "3")
    assert page.js(focus) == "Command"
    assert texts(page, "[role=tab][aria-selected=true]") == ["Map"]


def test_a_new_token_in_the_address_bar_connects_again(builtin, open_page):
    url = builtin.call("server.web")["web_url"]
    page = open_page(url + "0")
    page.wait_for_text("#disconnected", "not the daemon's")
    page.driver.get(url)
    page.find("#state")


def test_every_tab_can_be_seen_beside_a_wide_screen(builtin, open_page):
    page = open_page(builtin)
    page.js("arguments[0].style.setProperty('--width', '100vw')", page.find("#left"))
    script = """const right = (element) => element.getBoundingClientRect().right;
        const tabs = [...document.querySelectorAll("[role=tab]")];
        return right(document.querySelector("#workspace")) - Math.max(...tabs.map(right))"""
    assert page.js(script) >= 0


def test_files_that_are_dropped_one_upon_another_all_arrive(builtin, open_page):
    page = open_page(builtin)
    page.find("#state")
    page.js(
        """for (const name of ["big.txt", "bigger.txt"]) {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File(["Dear reader ".repeat(100000)], name));
            document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
        }
        window.told = new Set();
        const notices = document.querySelector("#notices");
        const note = () => [...notices.children].forEach((each) => told.add(each.textContent));
        new MutationObserver(note).observe(notices, { childList: true });"""
    )
    page.wait("told.size === 2")
    told = page.js("return [...told]")
    assert [text.split(" is not a disk")[0] for text in told] == ["big.txt", "bigger.txt"]
