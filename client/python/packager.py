"""The build backend (PEP 517). It needs only Python, so pip can install the module offline."""

from __future__ import annotations

import base64
import hashlib
import io
import re
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent
PROJECT = dict(re.findall(r'^([\w-]+) = "(.*)"$', (ROOT / "pyproject.toml").read_text(), re.M))
STEM = "{name}-{version}".format_map(PROJECT)
METADATA = (
    "Metadata-Version: 2.2\nName: {name}\nVersion: {version}\nSummary: {description}\n"
    "Requires-Python: {requires-python}\n"
).format_map(PROJECT)
WHEEL = "Wheel-Version: 1.0\nGenerator: packager\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def _read(*patterns: str) -> dict[str, bytes]:
    paths = sorted(path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file())
    return {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}


def _record_row(name: str, contents: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(contents)}\n"


def _write_wheel(folder: str, files: dict[str, bytes]) -> str:
    info = f"{STEM}.dist-info"
    files = {**files, f"{info}/METADATA": METADATA.encode(), f"{info}/WHEEL": WHEEL.encode()}
    record = "".join(_record_row(*file) for file in files.items()) + f"{info}/RECORD,,\n"
    wheel = f"{STEM}-py3-none-any.whl"
    with zipfile.ZipFile(Path(folder, wheel), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in {**files, f"{info}/RECORD": record.encode()}.items():
            archive.writestr(name, contents)
    return wheel


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    return _write_wheel(wheel_directory, _read("draig/*.py", "draig/py.typed"))


def build_editable(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    return _write_wheel(wheel_directory, {"draig.pth": f"{ROOT.resolve()}\n".encode()})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    files = _read("pyproject.toml", "packager.py", "draig/*", "examples/*")
    with tarfile.open(Path(sdist_directory, f"{STEM}.tar.gz"), "w:gz") as archive:
        for name, contents in {**files, "PKG-INFO": METADATA.encode()}.items():
            member = tarfile.TarInfo(f"{STEM}/{name}")
            member.size = len(contents)
            archive.addfile(member, io.BytesIO(contents))
    return f"{STEM}.tar.gz"
