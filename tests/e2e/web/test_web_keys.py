"""input.press, which passes on the host's keys. No browser is needed."""

import pytest
from basic_machine import MACHINES, start_basic
from guest_programs import start_program

import draig

# It counts the presses of any key in the top row (@ to G), and keeps the rows that it last read.
COUNTER = """
        clr     $FF02
loop    lda     $FF00
        ora     #$80
        coma
        cmpa    rows
        beq     loop
        sta     rows
        bita    #1
        beq     loop
        inc     count
        bra     loop
rows    fcb     0
count   fcb     0
"""
TOP_ROW, SHIFT_ROW = 0x01, 0x40


@pytest.fixture
def counter(start, tmp_path):
    return start_program(start, tmp_path, "coco2", COUNTER)


def byte_after(machine, seconds, label):
    machine.call("exec.run", seconds=seconds)
    return int(machine.call("memory.read", address=label, length=1)["data"], 16)


def tap(machine, text):
    for character in text:
        machine.call("input.press", character=character)
        machine.call("input.press", character=character, down=False)


def test_a_key_is_held_until_it_is_released(counter):
    counter.call("input.press", key="a")
    assert byte_after(counter, 2, "rows") == TOP_ROW
    counter.call("input.press", key="A", down=False)
    assert byte_after(counter, 0.5, "rows") == 0


def test_taps_that_arrive_together_are_all_seen(counter):
    tap(counter, "aabbc")
    assert byte_after(counter, 5, "count") == 5
    for _ in range(3):
        counter.call("input.press", key="d")
        counter.call("input.press", key="d", down=False)
    assert byte_after(counter, 5, "count") == 8


def test_a_character_brings_its_shift_key(counter):
    counter.call("input.press", character="A")
    counter.call("exec.step", count=40000)
    assert byte_after(counter, 0.001, "rows") == TOP_ROW | SHIFT_ROW


def test_a_character_does_not_stay_down_while_the_machine_races(counter):
    counter.call("input.press", character="a")
    assert (byte_after(counter, 600, "rows"), byte_after(counter, 0.1, "count")) == (0, 1)


def test_keys_are_released_when_their_client_goes(counter):
    with draig.connect(counter.address) as tab:
        tab.call("input.press", key="a")
        assert byte_after(counter, 0.5, "rows") == TOP_ROW
    assert any(byte_after(counter, 0.5, "rows") == 0 for _ in range(100))


def test_a_replay_is_not_disturbed_by_a_release(counter):
    counter.call("input.press", key="a")
    middle = counter.call("exec.run", seconds=1)["cycles"]
    end = counter.call("exec.run", seconds=2)["cycles"]
    counter.call("history.goto", cycles=middle)
    counter.call("input.press", key="a", down=False)
    assert byte_after(counter, 1, "rows") == TOP_ROW
    assert counter.call("history.status")["end"] == end
    assert byte_after(counter, 2, "rows") == 0


def test_taking_over_in_the_past_releases_what_was_held_then(counter):
    counter.call("input.press", key="a")
    middle = counter.call("exec.run", seconds=1)["cycles"]
    counter.call("input.press", key="a", down=False)
    end = counter.call("exec.run", seconds=5)["cycles"]
    counter.call("history.goto", cycles=middle - 10000)
    counter.call("input.press", key="shift")
    assert byte_after(counter, 1, "rows") == SHIFT_ROW
    assert counter.call("history.status")["end"] < end


def test_asking_for_a_joystick_is_not_an_input(counter):
    assert counter.call("input.joystick", joystick="left")["x"] == 32
    inputs = counter.call("history.status")["inputs"]
    counter.call("input.joystick")
    assert counter.call("history.status")["inputs"] == inputs


@pytest.mark.parametrize(
    "params, words",
    [
        ({"key": "f1"}, 'no key "f1"'),
        ({}, "either a key or a character"),
        ({"character": "é"}, "single ASCII character"),
        ({"character": ""}, "single ASCII character"),
    ],
)
def test_a_bad_press_is_refused(counter, params, words):
    with pytest.raises(draig.Error, match=words):
        counter.call("input.press", **params)


@pytest.mark.parametrize("name", ["coco3", "dragon128"])
def test_typing_at_the_built_in_system(start, name):
    machine = start("--machine", name).boot()
    tap(machine, "help\n")
    machine.run_until_output("ends this shell", seconds=10)


@pytest.mark.parametrize("name", MACHINES)
def test_typing_at_basic(start, media, name):
    machine = start_basic(start, media, "--machine", name)
    tap(machine, '10 print "(ok)";11*2^2\nrun\n')
    machine.run_until_screen("(OK) 44", seconds=30)


def test_typing_at_nitros9_while_the_disk_is_busy(nitros9):
    tap(nitros9, "dir\necho One_{2}|tee\n")
    nitros9.run_until_output("\nOne_{2}", seconds=120)
