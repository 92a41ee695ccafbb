"""Finds the daemon of this user's newest `draig run`, as the client does."""

from __future__ import annotations

import contextlib
import os
import stat
import sys
from pathlib import Path


def newest_run() -> str | None:
    """Its address. Each run keeps that in a file, which it holds locked while it lives."""
    if sys.platform == "win32":
        return None
    import fcntl

    runtime = os.environ.get("XDG_RUNTIME_DIR")
    folder = Path(runtime, "draig") if runtime else Path(f"/tmp/draig-{os.getuid()}")
    try:
        status = folder.lstat()
    except OSError:
        return None
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.getuid() or status.st_mode & 0o077:
        return None
    runs = []
    for path in folder.glob("run-*"):
        with contextlib.suppress(OSError), path.open() as file:
            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                runs.append((path.stat().st_mtime, file.read()))
    return max(runs)[1] if runs else None
