"""`web` and `--web`, with a stand-in for the browser."""

import json
import re
import time

import pytest

ADDRESS = r"http://127\.0\.0\.1:\d+/#[0-9a-f]{32}"


@pytest.fixture(autouse=True)
def opened(tmp_path, monkeypatch):
    """opened() waits for the browser to be started, and gives its argument."""
    browser, note = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" >{note}.new && mv {note}.new {note}\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", f"{browser}:another")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "WSL_DISTRO_NAME"):
        monkeypatch.delenv(name, raising=False)

    def wait():
        deadline = time.monotonic() + 60
        while not note.exists() and time.monotonic() < deadline:
            time.sleep(0.01)
        return note.read_text().strip()

    return wait


def test_run_web_opens_the_page(run, build, opened):
    done = run(build / "draig", "run", "--web", "--machine", "bare", "-c", "echo done")
    assert done.returncode == 0 and done.stdout.endswith("done\n")
    assert re.search(ADDRESS, done.stdout)[0] == opened()


def test_the_command_uses_the_port_that_is_open(start, client, opened):
    machine = start("--machine", "bare", "--web-port", 0)
    assert machine.web_url in client(machine, "web")
    assert opened() == machine.web_url


def test_without_a_browser_the_user_is_told(bare, client, monkeypatch):
    monkeypatch.delenv("BROWSER")
    monkeypatch.setenv("SSH_CONNECTION", "yes")
    output = client(bare, "web")
    assert re.search(ADDRESS, output) and "Open that address in a browser" in output


def test_json_gives_only_the_address(bare, run, build):
    done = run(build / "draig", "--connect", bare.address, "--json", "-c", "web")
    assert json.loads(done.stdout) == bare.call("server.web")


def test_the_prompt_says_how_to_open_the_page(terminal, build, opened):
    terminal.enter(f"{build / 'draig'} run --machine bare --paused")
    terminal.expect("type `web`")
    terminal.enter("web")
    terminal.expect(opened())
