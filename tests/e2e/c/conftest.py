"""Fixtures for tests of C programs."""

import pytest
from c_programs import copy_sample, run_to


@pytest.fixture
def sample(start, tmp_path):
    """sample(name, place) gives a machine with a sample of tests/data/c, stopped at that place."""

    def start_sample(name, place=None):
        machine = start(*copy_sample(tmp_path, name))
        if place:
            run_to(machine, place)
        return machine

    return start_sample


@pytest.fixture
def area(sample):
    """CMOC's demo, at the start of area()."""
    return sample("cmoc/demo.bin", "area")
