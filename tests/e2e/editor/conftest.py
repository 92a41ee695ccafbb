"""Fixtures for tests that play the part of an editor."""

import shutil
from pathlib import Path

import pytest
from dap_editor import Editor


@pytest.fixture
def editor(build, tmp_path):
    """An Editor that has yet to launch or attach."""
    with Editor(build / "draig", tmp_path) as session:
        yield session


@pytest.fixture
def program(source, tmp_path):
    """program(name) copies a source of these tests, or an example of the manual, to tmp_path."""

    def copy(name):
        folders = Path(__file__).parent / "sources", source / "docs" / "examples"
        original = next(folder / name for folder in folders if (folder / name).exists())
        return Path(shutil.copy(original, tmp_path)).resolve()

    return copy
