"""history.timeline, history.processes, and the last write before a cycle."""

import pytest
from os9_systems import DISKS, boot_system, on_systems, run_to

import draig

COUNTER = "4cb72000" "20fa"  # inca; sta $2000; bra *-4


@pytest.fixture
def system(request):
    return boot_system(request, request.param)


@pytest.fixture
def counter(bare):
    bare.call("memory.write", address=0x4000, data=COUNTER)
    bare.call("cpu.set", pc=0x4000, a=0)
    return bare


def tracks(machine, **span):
    while not (result := machine.call("history.processes", **span))["complete"]:
        pass
    return result["tracks"]


def named(all_tracks, module):
    return [track for track in all_tracks if track["module"].lower() == module]


def stops(machine):
    return [(stop["reason"], stop["cycles"]) for stop in machine.call("history.timeline")["stops"]]


def test_stops_are_marked_but_not_moves_or_every_step(counter):
    limit = counter.call("exec.run", cycles=1000)["cycles"]
    for _ in range(3):
        step = counter.call("exec.step")["cycles"]
    number = counter.call("break.add", address=0x4004)["id"]
    hit = counter.call("exec.run")["cycles"]
    counter.call("history.goto", cycles=500)
    assert stops(counter) == [("limit", limit), ("step", step), ("breakpoint", hit)]
    last = counter.call("history.timeline")["stops"][-1]
    assert (last["pc"], last["breakpoint"]) == (0x4004, number)


def test_stops_go_with_the_future_that_held_them(counter):
    first = counter.call("exec.run", cycles=1000)["cycles"]
    counter.call("exec.run", cycles=1000)
    counter.call("history.goto", cycles=1500)
    counter.call("cpu.set", a=0)
    last = counter.call("exec.run", cycles=2000)["cycles"]
    assert stops(counter) == [("limit", first), ("limit", last)]


def test_only_the_latest_stops_are_kept(counter):
    made = [("limit", counter.call("exec.run", cycles=20)["cycles"]) for _ in range(300)]
    assert stops(counter) == made[-256:]


def test_times_follow_a_change_of_the_cpus_rate(start):
    machine = start("--machine", "coco3")
    machine.call("memory.write", address=0x4000, data="1a5020fe")
    machine.call("cpu.set", pc=0x4000)
    seen = []
    for rate in (0xFFD8, 0xFFD9):
        machine.call("memory.write", address=rate, data="00")
        for _ in range(2):
            machine.call("exec.run", seconds=2)
            seen.append(machine.call("machine.status"))
    machine.call("history.goto", cycles=1000)
    times = machine.call("history.timeline")["times"]
    assert len(times) < 8 and times[-1]["cycles"] == seen[-1]["cycles"]
    for status in seen:
        low, high = next(p for p in zip(times, times[1:]) if p[1]["cycles"] >= status["cycles"])
        share = (status["cycles"] - low["cycles"]) / (high["cycles"] - low["cycles"])
        seconds = low["seconds"] + share * (high["seconds"] - low["seconds"])
        assert seconds == pytest.approx(status["seconds"], abs=0.1)


@on_systems("builtin", *DISKS)
def test_a_track_lasts_from_a_programs_start_to_its_exit(system):
    program = "mdir" if hasattr(system, "layout") else "primes"
    start = run_to(system, "start", program, typing=program)
    end = run_to(system, "exit", program)
    system.call("exec.run", seconds=2)
    before = system.call("state.checksum")
    found = tracks(system)
    assert system.call("state.checksum") == before

    [track] = named(found, program)
    assert track["pid"] == start["pid"]
    assert track["start"] == pytest.approx(start["cycles"], abs=60000)
    assert track["end"] == pytest.approx(end["cycles"], abs=60000)
    runs = list(zip(*[iter(track["runs"])] * 3))
    assert all(track["start"] <= a < b <= track["end"] and 0 < n <= b - a for a, b, n in runs)
    assert sum(n for _, _, n in runs) > (track["end"] - track["start"]) / 4

    now = system.call("machine.status")["cycles"]
    living = {(track["pid"], track["module"]) for track in found if track["end"] == now}
    processes = system.call("os9.processes")["processes"]
    assert living == {(p["pid"], p["module"]) for p in processes if p["module"]}


def test_a_chain_leaves_no_track_for_the_kernels_copy_of_the_process(nitros9):
    found = tracks(nitros9)
    [sysgo] = named(found, "sysgo")
    assert named(found, "shell")[-1]["pid"] == sysgo["pid"]


def test_tracks_follow_history_when_its_future_is_dropped(builtin):
    fork = builtin.call("machine.status")["cycles"]
    builtin.shell("primes")
    assert named(tracks(builtin), "primes")
    builtin.call("history.goto", cycles=fork - 1000)
    assert named(tracks(builtin), "primes")
    builtin.shell("hanoi")
    assert [track["module"] for track in tracks(builtin)] == ["Start", "Ticker", "Shell", "Hanoi"]


def test_tracks_start_afresh_at_a_snapshot(builtin):
    builtin.call("state.save", path="prompt.draig")
    saved = builtin.call("machine.status")["cycles"]
    builtin.shell("primes")
    assert named(tracks(builtin), "primes")
    builtin.call("state.load", path="prompt.draig")
    builtin.call("exec.run", seconds=3)
    found = tracks(builtin)
    assert [track["module"] for track in found] == ["Start", "Ticker", "Shell"]
    assert all(track["start"] >= saved for track in found)


def test_a_span_gives_only_its_own_tracks_and_coarser_runs(builtin):
    builtin.shell("primes")
    builtin.call("exec.run", seconds=10)
    now = builtin.call("machine.status")["cycles"]
    assert not named(tracks(builtin, **{"from": now - 1000}), "primes")
    [fine], [coarse] = (named(tracks(builtin, divisions=n), "ticker") for n in (4000, 1))
    assert len(fine["runs"]) > 15 and coarse["runs"][2:] == [sum(fine["runs"][2::3])]


def test_there_are_no_tracks_without_os9_or_without_history(counter):
    counter.call("exec.run", seconds=2)
    assert tracks(counter) == []
    counter.call("history.budget", megabytes=0)
    with pytest.raises(draig.Error, match="history is off"):
        counter.call("history.processes")
    assert len(counter.call("history.timeline")["times"]) == 1


def test_the_last_write_before_a_cycle(counter):
    early = counter.call("exec.run", cycles=100)["cycles"]
    expected = counter.call("history.who_wrote", address=0x2000)
    late = counter.call("exec.run", cycles=1000)["cycles"]
    assert counter.call("history.who_wrote", address=0x2000) != expected
    assert counter.call("history.who_wrote", address=0x2000, before=early) == expected
    assert counter.call("machine.status")["cycles"] == late
    with pytest.raises(draig.Error, match="not in history"):
        counter.call("history.who_wrote", address=0x2000, before=late + 1)
