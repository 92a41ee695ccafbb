"""Fixtures for tests that drive the real daemon. Binaries come from $DRAIG_BUILD, or build/."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import media_list
import pytest
from dap_session import DapSession
from gdb_session import GdbSession, find_gdb
from no_skips import pytest_make_collect_report, pytest_runtest_makereport  # noqa: F401
from terminal import Terminal

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DRAIG_BUILD", ROOT / "build")).resolve()
TIMEOUT = 180  # ends a test that hangs; none depends on it

sys.path.insert(0, str(ROOT / "client" / "python"))

import draig  # noqa: E402


class Machine(draig.Daemon):
    """A daemon under test, with short cuts for driving a guest's shell."""

    expected_status = 0
    prompt = None

    def console(self, since=0):
        return self.call("console.read", since=since)["text"]

    def run_until_output(self, text, seconds=300):
        stop = self.call("exec.run", until_output=text, seconds=seconds)
        assert stop["reason"] == "text", f"no {text!r}, but {stop}, after:\n{self.console()}"

    def run_until_screen(self, text, seconds=300):
        stop = self.call("exec.run", until_screen=text, seconds=seconds)
        assert stop["reason"] == "text", f"no {text!r}, but {stop}, on:\n{self.screen()}"

    def boot(self):
        """Runs OS-9 or the built-in system to its first prompt, giving the time if asked."""
        gave_time = False
        for _ in range(600):
            self.call("exec.run", seconds=1)
            text = self.console()
            last = text.rsplit("\n", 1)[-1]
            if re.search(r"time *\? *$", last, re.IGNORECASE) and not gave_time:
                gave_time = True
                year = "2000" if "yyyy" in text.lower() else "84"
                self.call("input.type", text=f"{year}/01/02 03:04:05\n")
            elif re.fullmatch(r"\W*(OS9:|\{.*\}\S*:|\w*[$>]) ?", last):
                self.prompt = last.strip()
                self.call("exec.run", seconds=1)
                return self
        pytest.fail(f"no shell prompt after:\n{self.console()}")

    def shell(self, command, seconds=300):
        """Types a command, runs to the next prompt, and returns what was written in between."""
        since = self.call("console.read")["next"]
        self.call("input.type", text=command + "\n")
        self.run_until_output(self.prompt, seconds)
        return self.console(since).rsplit(self.prompt, 1)[0]


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keeps the user's own ROMs, history and settings out of every test."""
    home = tmp_path_factory.mktemp("home")
    for name in ("HOME", "XDG_RUNTIME_DIR", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(home))
    monkeypatch.delenv("DRAIG_CONNECT", raising=False)
    monkeypatch.setenv("DRAIGD", str(BUILD / "draigd"))
    return home


@pytest.fixture
def build():
    """The folder that holds draigd and draig."""
    return BUILD


@pytest.fixture
def source():
    """The top of the repository."""
    return ROOT


@pytest.fixture
def start(tmp_path):
    """start(*arguments) gives a Machine that works in tmp_path, paused unless paused=False.

    The test fails if the daemon crashes, leaks or exits with another status than expected_status.
    """
    machines = []

    def start_machine(*arguments, paused=True, **options):
        flags = ["--paused"] if paused else []
        machines.append(Machine(*flags, *arguments, cwd=tmp_path, timeout=TIMEOUT, **options))
        return machines[-1]

    yield start_machine
    for machine in machines:
        machine.close()
    for machine in machines:
        status = machine.process.returncode
        assert status == machine.expected_status, f"draigd ended with {status}:\n{machine.log}"


@pytest.fixture
def bare(start):
    """64 KB of RAM, paused."""
    return start("--machine", "bare")


@pytest.fixture
def builtin(start):
    """The built-in system, paused at its prompt."""
    return start().boot()


@pytest.fixture
def floppy(start, tmp_path):
    """An empty OS-9 floppy, w.dsk."""
    with start() as machine:
        machine.call("disk.new", label="W")
        machine.call("disk.save", path="w.dsk")
    return tmp_path / "w.dsk"


@pytest.fixture
def media(tmp_path):
    """media(name) copies a file of tests/media.tsv into tmp_path, or skips the test.

    media() is the whole folder, for --rom-dir. A file with the wrong checksum fails the test.
    """

    def find(name=None):
        if name is None:
            roms = [media_list.find(rom) for rom in media_list.SYSTEM_ROMS]
            return roms[0].parent
        return Path(shutil.copyfile(media_list.find(name), tmp_path / name))

    return find


@pytest.fixture
def boot(start, media):
    """boot(disk, *arguments) gives a real OS-9 disk, paused at its shell's prompt."""
    return lambda disk, *arguments: start(media(disk), *arguments).boot()


@pytest.fixture
def nitros9(boot):
    """NitrOS-9 Level 2 on a CoCo 3 with no ROM, paused at its shell's prompt."""
    return boot("nos9-l2-6809.dsk")


@pytest.fixture
def run(tmp_path):
    """run(*words) runs a program in tmp_path, and gives its returncode, stdout and stderr."""

    def run_program(*words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        command = [str(word) for word in words]
        return subprocess.run(
            command, cwd=tmp_path, timeout=TIMEOUT, text=True, errors="replace", **options
        )

    return run_program


@pytest.fixture
def client(run):
    """client(machine, *commands) runs a batch in draig, and gives what it printed."""

    def run_client(machine, *commands, status=0):
        flags = [word for command in commands for word in ("-c", command)]
        done = run(BUILD / "draig", "--connect", machine.address, *flags, stderr=subprocess.STDOUT)
        assert done.returncode == status, done.stdout
        return done.stdout

    return run_client


@pytest.fixture
def terminal_size():
    """The columns and rows of `terminal`. A file of tests may override this."""
    return 80, 24


@pytest.fixture
def terminal(tmp_path, terminal_size):
    """A shell in tmux, which works in tmp_path."""
    with contextlib.closing(Terminal(tmp_path, *terminal_size)) as terminal:
        yield terminal


@pytest.fixture(scope="module")
def chromium():
    """A Selenium driver, which the tests of one file share."""
    pytest.importorskip("selenium")
    import web_page

    driver = web_page.start_chromium()
    if not driver:
        pytest.skip("needs chromium and chromedriver")
    yield driver
    driver.quit()


@pytest.fixture
def attach_editor(tmp_path):
    """attach_editor(machine, **settings) gives a DapSession, and the stop that it begins at."""
    with contextlib.ExitStack() as stack:

        def attach_to(machine, **settings):
            editor = stack.enter_context(DapSession(BUILD / "draig", tmp_path))
            editor.ask("attach", connect=machine.address, **settings)
            editor.ask("configurationDone")
            return editor, editor.wait("stopped")

        yield attach_to


@pytest.fixture
def gdb_words():
    """gdb_words(machine) is the command line that starts gdb on it."""
    if not find_gdb():
        pytest.skip("needs gdb-multiarch")
    return lambda machine: [BUILD / "draig", "gdb", "--connect", machine.address, "--", "-nx"]


@pytest.fixture
def live_gdb(gdb_words, tmp_path):
    """live_gdb(machine) gives a GdbSession, which takes one command at a time."""
    with contextlib.ExitStack() as stack:
        yield lambda machine: stack.enter_context(GdbSession(gdb_words(machine), tmp_path))


@pytest.fixture
def gdb(run, gdb_words):
    """gdb(machine, *commands) runs them in `draig gdb`, and gives what it printed."""

    def run_gdb(machine, *commands):
        flags = [word for command in commands for word in ("-ex", command)]
        done = run(*gdb_words(machine), "-batch", *flags, stderr=subprocess.STDOUT)
        assert done.returncode in (0, 1) and "internal-error" not in done.stdout, done.stdout
        assert "Python Exception" not in done.stdout and "Traceback" not in done.stdout, done.stdout
        return done.stdout

    return run_gdb
