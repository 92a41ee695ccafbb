"""Picture and sound as binary messages. No browser is needed."""

import base64
import struct
import wave

import pytest
from guest_programs import start_program
from pictures import Picture
from web_socket import Viewer, WebSocket

TONE = """
        lda     #$3C            turn the sound on
        sta     $FF23
loop    com     level
        lda     level
        anda    #$FC
        sta     $FF20
        ldb     #100
wait    decb
        bne     wait
        bra     loop
level   fcb     0
"""


@pytest.fixture
def animation(start, source):
    machine = start("--machine", "coco3", source / "tests/bench/animation.asm")
    machine.call("exec.run", seconds=1)
    return machine


def catch_up(viewer, page):
    """Applies and acknowledges pictures until no more come. Returns the rows that each held."""
    counts = []
    while messages := page.take_binaries():
        for message in messages:
            counts.append(viewer.apply(message))
            page.call("screen.ack")
    return counts


def test_the_picture_follows_runs_steps_edits_and_history(animation):
    viewer, earlier = Viewer(), animation.call("machine.status")["cycles"] - 500000
    with WebSocket(animation) as page:
        page.call("screen.watch", binary=True, window=2)
        for method, params in [
            ("server.ping", {}),
            ("exec.run", {"seconds": 0.5}),
            ("exec.step", {"count": 500}),
            ("exec.step", {"count": 50, "reverse": True}),
            ("memory.write", {"address": 0xFF9A, "data": "09"}),
            ("history.goto", {"cycles": earlier}),
        ]:
            animation.call(method, **params)
            assert catch_up(viewer, page) and viewer.stopped
            assert viewer.cycles == animation.call("machine.status")["cycles"]
            assert viewer.rgb_rows() == Picture(animation).rows


def test_only_changed_rows_are_sent(builtin):
    viewer = Viewer()
    with WebSocket(builtin) as page:
        page.call("screen.watch", binary=True)
        assert catch_up(viewer, page) == [viewer.count]
        builtin.call("input.type", text="x")
        builtin.call("exec.run", seconds=0.2)
        assert 0 < max(catch_up(viewer, page)) <= 9
        assert viewer.rgb_rows() == Picture(builtin).rows


def test_a_reader_gets_no_more_than_its_window(animation):
    with WebSocket(animation) as page:
        page.call("screen.watch", binary=True, window=3)
        for _ in range(6):
            animation.call("exec.run", seconds=0.1)
        assert len(page.take_binaries()) == 3
        page.call("screen.ack")
        (latest,) = page.take_binaries()
        assert struct.unpack_from(">Q", latest, 16)[0] == animation.call("machine.status")["cycles"]


def test_a_plain_connection_gets_the_same_messages_in_base64(animation):
    animation.call("screen.watch", binary=True)
    viewer = Viewer()
    viewer.apply(base64.b64decode(animation.wait_event("binary").params["base64"]))
    assert viewer.rgb_rows() == Picture(animation).rows


def test_gdb_cannot_ask_for_binary_messages(animation, gdb):
    calls = ['monitor call screen.watch {"binary": true}', "monitor call sound.watch"]
    assert gdb(animation, *calls).count("cannot take binary messages") == 2


def test_the_sound_is_what_a_recording_holds(start, tmp_path):
    machine = start_program(start, tmp_path, "coco2", TONE)
    with WebSocket(machine) as page:
        page.call("sound.watch")
        machine.call("sound.record", path="tone.wav")
        machine.call("exec.run", seconds=0.2)
        machine.call("sound.stop")
        messages = page.take_binaries()
        assert {message[:4] for message in messages} == {b"\2" + (44100).to_bytes(3, "big")}
        heard = b"".join(message[4:] for message in messages)
        with wave.open(str(tmp_path / "tone.wav")) as file:
            recorded = file.readframes(len(heard) // 2)
        samples = struct.unpack(f">{len(heard) // 2}h", heard)
        assert len(samples) > 44100 * 0.15 and max(samples) - min(samples) > 10000
        assert samples == struct.unpack(f"<{len(samples)}h", recorded)

        page.call("sound.watch", enabled=False)
        machine.call("exec.run", seconds=0.2)
        assert not page.take_binaries()
