"""The Python module in client/python."""

import draig
import pytest


@pytest.fixture
def looping(bare):
    bare.write(0x4000, bytes.fromhex("4c 20fd"))  # inca, and a branch back to it
    bare.call("cpu.set", pc=0x4000)
    return bare


def test_a_second_connection_sees_the_same_machine(looping, monkeypatch):
    monkeypatch.setenv("DRAIG_CONNECT", looping.address)
    with draig.connect(timeout=60) as other:
        assert other.read("pc+1", 2) == b"\x20\xfd"
        stop = looping.call("exec.step")
        assert other.wait_stop() == stop
        looping.write(0, b"\1")
        assert [event.name for event in other.take_events()] == ["changed"]


def test_resume_forgets_earlier_stops(looping):
    looping.call("exec.step")
    looping.call("break.add", address=0x4000, condition="a == 9")
    looping.resume()
    assert looping.wait_stop()["reason"] == "breakpoint"
    assert looping.evaluate("a") == 9


def test_a_wait_that_times_out_leaves_the_connection_sound(looping):
    running = looping.send("exec.run")
    with pytest.raises(TimeoutError):
        running.result(timeout=0.01)
    with pytest.raises(TimeoutError):
        looping.wait_stop(timeout=0.01)
    looping.call("exec.pause")
    assert running.result()["reason"] == "pause"


def test_events_end_with_the_daemon(looping):
    looping.call("exec.step")
    looping.call("server.shutdown")
    assert [event.params["pc"] for event in looping.events("stopped")] == [0x4001]
    with pytest.raises(ConnectionError):
        looping.call("server.ping")


def test_a_trace_is_an_iterator(looping):
    records = list(looping.trace(run={"cycles": 50000}))
    assert [record["pc"] for record in records] == [0x4000, 0x4001] * 10000
    assert looping.wait_stop()["reason"] == "limit"
    assert len(list(looping.trace(run={}, limit=5))) == 5
    assert not looping.call("machine.status")["running"]


def test_leaving_a_trace_early_ends_it(looping):
    records = looping.trace(run={})
    assert next(records)["pc"] == 0x4000
    records.close()
    assert not looping.call("machine.status")["running"]
    assert looping.take_events("trace.records", "trace.ended") == []
    with pytest.raises(draig.Error, match="cycles"):
        list(looping.trace(run={"cycles": -1}))


def test_failures_to_start_are_explained(tmp_path):
    with pytest.raises(draig.StartError, match="cannot run .*absent"):
        draig.start(executable=tmp_path / "absent")
    with pytest.raises(draig.StartError, match="unknown option --bogus"):
        draig.start("--bogus")
    with pytest.raises(ValueError, match="HOST:PORT"):
        draig.connect("nonsense")
