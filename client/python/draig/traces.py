"""Reads trace files, with no daemon."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator

from .client import Result

NEWEST_VERSION = 1


def read_trace(path: str | os.PathLike[str]) -> Iterator[Result]:
    """Yields the records of a JSON lines trace, as trace.read gives them.

    Raises ValueError, naming the line, if the file is damaged, is of another format, or is of a
    newer version than this module knows.
    """
    is_first = True
    with open(path, "rb") as start:
        encoding = json.detect_encoding(start.read(4))
    with open(path, encoding=encoding, errors="replace") as file:
        for number, line in enumerate(file, 1):
            if not line.strip():
                continue
            place = f"{os.fspath(path)}:{number}"
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                record = None
            if not isinstance(record, dict) or "kind" not in record:
                raise ValueError(f"{place}: not a record of a JSON lines trace")
            if is_first:
                _check_version(place, record.pop("version", None))
                is_first = False
            yield record


def _check_version(place: str, version: object) -> None:
    if not isinstance(version, int) or version < 1:
        raise ValueError(f"{place}: the first record of a trace must give its version")
    if version > NEWEST_VERSION:
        raise ValueError(f"{place}: version {version} is newer than this module's {NEWEST_VERSION}")
