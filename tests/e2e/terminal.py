"""A real terminal for the client: a shell in a private tmux server."""

import contextlib
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

PATIENCE = 60  # ends a test that hangs; none depends on it


class Terminal:
    def __init__(self, folder, width=80, height=24):
        if not shutil.which("tmux"):
            pytest.skip("needs tmux")
        self.sockets = tempfile.TemporaryDirectory(prefix="draig-tmux")
        size = ["-x", width, "-y", height]
        shell = "PS1='sh$ ' exec bash --norc --noprofile"
        self.tmux("new-session", "-d", *size, "-c", folder, shell, ";", "set", "status", "off")
        self.resize(width, height)
        self.expect("sh$")
        self.shell = int(self.tmux("display-message", "-p", "#{pane_pid}"))

    def tmux(self, *words):
        command = ["tmux", "-u", "-f", os.devnull, "-S", f"{self.sockets.name}/socket", *words]
        environment = {**os.environ, "LC_ALL": "C.UTF-8"}
        environment.pop("NO_COLOR", None)
        return subprocess.check_output([str(word) for word in command], env=environment, text=True)

    def foreground(self):
        """The process group that has the terminal."""
        return int(Path(f"/proc/{self.shell}/stat").read_text().rpartition(")")[2].split()[5])

    def hang_up(self):
        self.tmux("kill-server")
        self.sockets.cleanup()
        self.shell = None

    def close(self):
        """Ends the program first: a hang-up's SIGCONT can wedge LeakSanitizer's check at exit."""
        if self.shell is None:
            return
        try:
            if (group := self.foreground()) != self.shell:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(group, signal.SIGTERM)
                self.wait(lambda: self.foreground() != group, "the program to end")
        finally:
            self.hang_up()

    def resize(self, width, height):
        self.tmux("resize-window", "-x", width, "-y", height)

    def text(self, styled=False, trimmed=True):
        return self.tmux("capture-pane", "-p" + "e" * styled + "N" * (not trimmed))

    def last_line(self):
        return self.text().rstrip().rsplit("\n", 1)[-1]

    def is_full_screen(self):
        return self.tmux("display-message", "-p", "#{alternate_on}").strip() == "1"

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def type(self, text):
        self.tmux("send-keys", "-l", "--", text)

    def enter(self, line):
        self.type(line)
        self.press("Enter")

    def launch(self, *words):
        self.enter("clear; " + shlex.join(str(word) for word in words) + "; echo status $?")

    def wait(self, condition, what="the condition"):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"waited for {what} on:\n{self.text()}"
            time.sleep(0.03)

    def expect(self, *parts):
        self.wait(lambda: all(part in self.text() for part in parts), parts)

    def expect_line(self, line):
        self.wait(lambda: self.last_line() == line, f"the last line {line!r}")
