"""A private draigd, started as a child process."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from typing import Union

from .client import Client

Argument = Union[str, int, "os.PathLike[str]"]


class StartError(Exception):
    """The daemon did not start. The message is its own."""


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
        self._log = tempfile.TemporaryFile("a+b")
        self._last_words = ""
        try:
            self.process = subprocess.Popen(
                [str(word) for word in command],
                cwd=cwd,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
            )
        except OSError as error:
            self._log.close()
            raise StartError(f"cannot run {program}: {error.strerror}; set $DRAIGD") from None
        try:
            self._connect(token, timeout)
        except BaseException:
            self._end_process()
            raise

    def _connect(self, token: str | None, timeout: float | None) -> None:
        assert self.process.stdout
        line = self.process.stdout.readline()
        if not line.startswith(b'{"port"'):
            self._end_process()
            raise StartError(self.log.strip() or f"exit status {self.process.returncode}")
        ports = json.loads(line)
        self.port: int = ports["port"]
        self.gdb_port: int | None = ports.get("gdb_port")
        self.gdb_native_port: int | None = ports.get("gdb_native_port")
        super().__init__(port=self.port, token=token, timeout=timeout)

    @property
    def address(self) -> str:
        """What to give connect() or `draig --connect`."""
        return f"127.0.0.1:{self.port}"

    @property
    def log(self) -> str:
        """What the daemon has written to standard error."""
        if self._log.closed:
            return self._last_words
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def close(self) -> None:
        """Ends the daemon. Its exit status is then in `process.returncode`."""
        super().close()
        self._end_process()

    def _end_process(self) -> None:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.close()
        self.process.terminate()
        try:
            self.process.wait(timeout=30)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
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
