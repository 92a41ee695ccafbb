"""A private draigd, started as a child process."""

from __future__ import annotations

import json
import os
import select
import subprocess
import sys
import tempfile
import warnings
from typing import Union

from .client import Client
from .tokens import read_token

Argument = Union[str, int, "os.PathLike[str]"]


class StartError(Exception):
    """The daemon did not start. The message is its own."""


def _option(words: list[str], name: str) -> str | None:
    """Returns the last value that a command line gives to one of the daemon's options."""
    value = None
    for word, following in zip(words, [*words[1:], None]):
        if word == "--":
            break
        if word == name or word.startswith(f"{name}="):
            value = following if word == name else word.partition("=")[2]
    return value


class Daemon(Client):
    """A connection that owns its daemon: closing it ends the daemon, as does this process's end."""

    def __init__(
        self,
        *arguments: Argument,
        executable: Argument | None = None,
        cwd: str | os.PathLike[str] | None = None,
        token: str | None = None,
        timeout: float | None = None,
    ) -> None:
        program = executable or os.environ.get("DRAIGD") or "draigd"
        command = [program, "--port", 0, "--gdb-port", 0, "--exit-with-stdin", *arguments]
        words = [str(os.fspath(w) if isinstance(w, os.PathLike) else w) for w in command]
        self._log = tempfile.TemporaryFile("a+b")
        self._last_words = ""
        try:
            self.process = subprocess.Popen(
                words,
                cwd=cwd,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
            )
        except OSError as error:
            self._log.close()
            raise StartError(f"cannot run {program}: {error.strerror}; set $DRAIGD") from None
        try:
            self._read_ports(timeout)
            host = _option(words, "--listen") or "0.0.0.0"
            self._host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
            if token is None and (token_file := _option(words, "--token-file")):
                token = read_token(os.path.join(cwd or "", token_file))
            super().__init__(self._host, self.port, token=token, timeout=timeout)
        except BaseException:
            self._end_process()
            raise

    def _read_ports(self, timeout: float | None) -> None:
        assert self.process.stdout
        if sys.platform != "win32" and not select.select([self.process.stdout], [], [], timeout)[0]:
            raise TimeoutError("the daemon did not start in time")
        line = self.process.stdout.readline()
        if not line.startswith(b'{"port"'):
            self._end_process()
            raise StartError(self.log.strip() or f"exit status {self.process.returncode}")
        ports = json.loads(line)
        self.port: int = ports["port"]
        self.gdb_port: int | None = ports.get("gdb_port")
        self.gdb_native_port: int | None = ports.get("gdb_native_port")
        self.web_url: str | None = ports.get("web_url")

    @property
    def address(self) -> str:
        """What to give connect() or `draig --connect`."""
        return f"[{self._host}]:{self.port}" if ":" in self._host else f"{self._host}:{self.port}"

    @property
    def log(self) -> str:
        """What the daemon has written to standard error."""
        if self._log.closed:
            return self._last_words
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def close(self) -> None:
        """Ends the daemon. Its exit status is then in `process.returncode`.

        If the daemon fails as it ends, as when it cannot write a disk back, a RuntimeWarning gives
        its messages. A daemon that is still saving after 30 seconds is left to finish.
        """
        super().close()
        was_running = self.process.poll() is None
        self._end_process()
        if was_running and (self.process.returncode or 0) > 0:
            warnings.warn(f"the daemon failed: {self.log.strip()}", RuntimeWarning, stacklevel=2)

    def _end_process(self) -> None:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.close()
        self.process.terminate()
        try:
            self.process.wait(timeout=30)
        except subprocess.TimeoutExpired:
            # Killing it could lose a save to a slow disk.
            message = f"the daemon, process {self.process.pid}, is left to finish by itself"
            warnings.warn(message, RuntimeWarning, stacklevel=3)
        self.process.stdout.close()
        self._last_words = self.log
        self._log.close()


def start(
    *arguments: Argument,
    executable: Argument | None = None,
    cwd: str | os.PathLike[str] | None = None,
    token: str | None = None,
    timeout: float | None = None,
) -> Daemon:
    """Starts draigd with these options and files, on free ports, and connects to it.

    The program is `executable`, or else $DRAIGD, or else draigd on the PATH.
    """
    return Daemon(*arguments, executable=executable, cwd=cwd, token=token, timeout=timeout)
