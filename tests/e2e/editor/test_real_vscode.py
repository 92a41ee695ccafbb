"""The extension in the real VS Code. These run only if $DRAIG_VSCODE names a folder for it."""

import json
import os
import shutil
from pathlib import Path

import pytest
from vscode_server import VscodeServer, install

SETTINGS = {
    "workbench.startupEditor": "none",
    "files.autoSave": "off",
    "files.hotExit": "off",
    "remote.autoForwardPorts": False,
}
CONSOLE = ".repl .monaco-list-row"
TREE = ".tree-explorer-viewlet-tree-view .monaco-list-row"
PROBLEMS = ".markers-panel .monaco-list-row"
LIT_PIXELS = """const canvas = document.getElementById("screen");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const pixels = new Uint32Array(data.buffer);
    return pixels.filter((pixel) => pixel !== pixels[0]).length"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    if not os.environ.get("DRAIG_VSCODE"):
        pytest.skip("needs $DRAIG_VSCODE, a folder to install VS Code in (about 450 MB)")
    if not shutil.which("npm"):
        pytest.skip("needs node and npm")
    installation = Path(os.environ["DRAIG_VSCODE"]).resolve()
    install(installation)
    vscode = VscodeServer(installation, tmp_path_factory.mktemp("vscode"))
    vscode.install_draig(Path(__file__).resolve().parents[3])
    return vscode


@pytest.fixture
def vscode(server, chromium, build, tmp_path):
    """vscode(file, *configurations, **settings) opens tmp_path and that file in a new VS Code."""
    from workbench import Workbench

    def open_window(file, *configurations, **settings):
        server.configure({**SETTINGS, "draig.path": str(build / "draig"), **settings})
        if configurations:
            (tmp_path / ".vscode").mkdir()
            launches = [{"type": "draig", "name": "Test", **each} for each in configurations]
            (tmp_path / ".vscode/launch.json").write_text(json.dumps({"configurations": launches}))
        return Workbench(chromium, url, tmp_path.resolve(), file)

    with server.running() as url:
        yield open_window
        chromium.save_screenshot(str(tmp_path / "last.png"))
        chromium.get("about:blank")


def test_f5_a_breakpoint_the_screen_and_a_step_back(vscode, program):
    window = vscode(program("greeter.asm").name)
    window.toggle_breakpoint("os9     I$WritLn")
    window.press_f5()
    window.expect_stop_at("start")
    window.press_f5()
    with window.in_screen_panel() as canvas:
        window.expect("#note", "Running")
        before = window.wait(lambda: window.js(LIT_PIXELS))
        canvas.click()
        window.type("Hello, Draig")
        window.wait(lambda: window.js(LIT_PIXELS) > before + 200, "the keys' echo")
        window.js("arguments[0].dispatchEvent(new KeyboardEvent('keydown', arguments[1]))",
                  canvas, {"key": "é", "bubbles": True})
        window.expect("#note", "keyboard has no é")
        window.type("\n")
        window.expect("#note", "Paused")
    window.expect_stop_at("I$WritLn")
    window.expect(".debug-variables .monaco-list-row", "line = $48 $65 $6C $6C $6F $2C")
    window.click_tool("Step Back")
    window.expect_stop_at("inca")

    window.click(".composite-bar .action-item", "OS-9")
    window.expect(TREE, "Processes")
    window.expect(TREE, "2 Start")


def test_an_edit_hovers_and_a_jump(vscode, program):
    window = vscode(program("dots.asm").name)
    assert window.language() == "6809 assembly"
    window.wait(lambda: len(window.colours_of("start ldx #$0400")) >= 3, "colour")
    window.toggle_breakpoint("ldd")
    window.press_f5()
    window.expect_stop_at("ldx")
    window.go_to(3)
    window.type(" nop ;\n nop ;\n")
    window.save()
    window.expect(".notification-toast", "dots.asm has changed")
    window.press_f5()
    window.expect_stop_at("ldd")
    window.expect_hover("loop@", "$400C")
    window.expect_hover("ldx", "Loads X.")
    window.go_to(2)
    window.expect(".statusbar-item", "3 cycles")
    window.command("Debug: Jump to Cursor")
    window.expect_stop_at("ldx")


def test_a_crash_shows_its_reason_its_code_and_the_registers(vscode, program):
    window = vscode(program("crash.asm").name, {"request": "launch", "program": "crash.asm"})
    window.press_f5()
    window.expect(".exception-widget", "where it has no memory")
    window.expect_stop_at("$2001")
    window.expect(".debug-variables .monaco-list-row", "a = $")


def test_errors_are_problems_until_they_are_mended(vscode, program):
    window = vscode(program("typo.asm").name)
    window.press_f5()
    window.expect(PROBLEMS, "ldq7")
    window.expect(PROBLEMS, "nowhere")
    assert not window.texts(".monaco-dialog-box")
    window.go_to(3)
    window.type("* ")
    window.save()
    window.wait(lambda: len(window.texts(PROBLEMS)) == 2, "the file's row and one error")
    window.expect(PROBLEMS, "nowhere")


def test_a_restart_that_fails_ends_the_session(vscode, program):
    window = vscode(program("dots.asm").name)
    window.press_f5()
    window.expect_stop_at("ldx")
    window.go_to(3)
    window.type(" ldq7 ;\n")
    window.click_tool("Restart")
    window.expect(PROBLEMS, "ldq7")
    window.wait(lambda: not window.texts(".debug-toolbar"), "the session to end")


def test_the_panel_plays_sound_and_takes_a_dropped_file(vscode, program, tmp_path):
    (tmp_path / "game").mkdir()
    program("tone.asm").rename(tmp_path / "game/tone.asm")
    launch = {"request": "launch", "cwd": "game", "program": "tone.asm", "machine": "coco2"}
    window = vscode("game/tone.asm", launch)
    window.press_f5()
    with window.in_screen_panel() as canvas:
        window.js("AudioBufferSourceNode.prototype.start = () => (window.hasSounded = true)")
        canvas.click()
        window.wait("window.hasSounded")
    (tmp_path / "blank.dsk").write_bytes(b"\xff" * 35 * 18 * 256)
    window.drop_with_shift(tmp_path / "blank.dsk", "iframe.webview.ready")
    with window.in_screen_panel():
        window.expect("#note", "blank.dsk is in drive 0")


def test_a_missing_program_names_the_setting(vscode, program):
    window = vscode(program("dots.asm").name, **{"draig.path": "no-such-draig"})
    window.press_f5()
    window.expect(".notification-toast", "no-such-draig is not on PATH. Set draig.path")


def test_a_real_disk_is_told_the_time_and_runs_back_from_the_end(vscode, program, media):
    disks = [media("nos9-l2-6809.dsk").name]
    launch = {"request": "launch", "program": "average.asm", "disks": disks}
    window = vscode(program("average.asm").name, launch)
    window.press_f5()
    window.expect(CONSOLE, "Time ?")
    window.type_in_console("2000/01/02 03:04:05")
    window.expect(CONSOLE, "Average: 082")
    window.expect_stop_at("F$Exit")
    window.toggle_breakpoint("divide          ldd")
    window.click_tool("Reverse")
    window.expect_stop_at("divide ldd")


def test_another_extension_keeps_its_language(server, vscode, program, tmp_path):
    """This stands in for 6x09-assembly. It stays installed, so this test comes last."""
    language = {"id": "asm6x09", "aliases": ["6x09 Assembly"], "extensions": [".asm"]}
    manifest = {"name": "6x09-assembly", "publisher": "a-test", "version": "1.0.0"}
    manifest |= {"engines": {"vscode": "^1.75.0"}, "contributes": {"languages": [language]}}
    (tmp_path / "other").mkdir()
    (tmp_path / "other/package.json").write_text(json.dumps(manifest))
    server.install_extension(tmp_path / "other")
    window = vscode(program("dots.asm").name)
    window.toggle_breakpoint("ldd")
    window.press_f5()
    window.expect_stop_at("ldx")
    window.press_f5()
    window.expect_stop_at("ldd")
    assert window.language() == "6x09 Assembly"
