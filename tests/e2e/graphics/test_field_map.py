"""The map of a field: its interrupts and register writes."""

import collections

import draig
import pytest
from basic_machine import run_program, start_basic
from guest_programs import start_program
from pictures import pixel_rows

# Each field's interrupt waits for a while, then sets a register, and soon sets it back.
STRIPE = """
 lda #$7E
 sta $010C
 ldx #handler
 stx $010D
 {setup}
 lda #$35
 sta $FF03
 andcc #$EF
idle bra idle

handler ldx #{delay}
wait leax -1,x
 bne wait
 ldd #{values}
first sta {register}
 mul
 lda #{values}&255
second sta {register}
 lda $FF02
done rti
"""
GIME = {"setup": "ldd #$801E\n std $FF98\n lda #$4C\n sta $FF90\n clr $FF9D\n clr $FFB0",
        "register": "$FFB0", "values": "$2400"}
VDG = {"setup": "lda #$E0\n sta $FF22\n sta $FFC3\n sta $FFC5\n sta $FFD1",
       "register": "$FF22", "values": "$E8E0"}


@pytest.fixture
def stripe(start, tmp_path):
    def run_guest(name, delay=1000):
        source = STRIPE.format(delay=delay, **(GIME if name == "coco3" else VDG))
        machine = start_program(start, tmp_path, name, source)
        machine.call("exec.run", seconds=1)
        return machine

    return run_guest


def earlier(machine):
    return machine.call("machine.status")["cycles"] - 50000


def test_each_event_has_its_instruction_and_its_moment(stripe):
    machine = stripe("coco3")
    now = machine.call("machine.status")["cycles"]
    result = machine.call("screen.events", cycles=earlier(machine))
    assert machine.call("machine.status")["cycles"] == now
    assert (result["whole"], result["lines"], result["columns"]) == (True, 263, 912)
    assert +collections.Counter(result["counts"]) == {"irq": 1, "palette": 2, "rti": 1}
    irq, first, second, rti = result["events"]
    assert irq["sources"] == ["vsync"] and irq["interrupted"] == machine.evaluate("idle")
    assert (first["register"], first["address"], first["value"]) == ("gime_palette", 0xFFB0, 0x24)
    assert (first["symbol"], first["instruction"]) == ("first", "sta gime_palette")
    assert (second["symbol"], second["value"], rti["symbol"]) == ("second", 0, "done")
    for event in result["events"]:
        stop = machine.call("history.goto", cycles=event["cycles"])
        assert (stop["cycles"], stop["pc"]) == (event["cycles"], event["pc"])
        assert event["field"] == result["beam"]["field"]
        assert machine.call("screen.events")["events"] == result["events"]


@pytest.mark.parametrize("name, slack", [("coco3", 4), ("coco2", 32), ("dragon64", 32)])
def test_a_write_is_marked_where_the_picture_changes(stripe, name, slack):
    """A change shows from the next byte, and one of the VDG's colour set from the byte after."""
    checked = 0
    for delay in range(1100, 1107, 2):
        machine = stripe(name, delay)
        result = machine.call("screen.events", cycles=earlier(machine), picture=True)
        write = result["events"][1]
        row = pixel_rows(result["picture"])[write["line"] - result["picture_line"]]
        x = write["column"] - result["picture_column"]
        if 100 < x < 500:
            change = next(at for at in range(100, 640) if row[at] != row[100])
            assert 0 <= change - x <= slack
            checked += 1
    assert checked


def test_an_unfinished_field_is_completed_from_the_one_before(stripe):
    machine = stripe("coco2")
    machine.call("break.add", address="second")
    machine.call("exec.run", seconds=1)
    result = machine.call("screen.events")
    ages = [(event["kind"], result["beam"]["field"] - event["field"]) for event in result["events"]]
    assert ages == [("video", 1), ("rti", 1), ("irq", 0), ("video", 0)] and not result["whole"]


def test_kinds_and_the_limit(stripe):
    machine = stripe("coco3")
    kinds = ["palette", "rti"]
    result = machine.call("screen.events", kinds=kinds, limit=1, cycles=earlier(machine))
    assert [event["symbol"] for event in result["events"]] == ["first"]
    assert (result["omitted"], result["counts"]["irq"]) == (2, 1)


def test_no_write_is_lost_or_repeated_between_fields(start, tmp_path):
    source = " sta $FFD9\nloop incb\n stb $FFB5\n bra loop"
    machine = start_program(start, tmp_path, "coco3", source)
    first = machine.call("exec.run", seconds=0.2)["cycles"] - 200000
    fields = [machine.call("screen.events", cycles=first + 29982 * n, limit=9999) for n in range(3)]
    events = [event for field in fields for event in field["events"]]
    assert {(b["value"] - a["value"]) % 256 for a, b in zip(events, events[1:])} == {1}
    assert len(events) == pytest.approx(3 * 263 * 114 / 10, abs=1)
    assert {event["register"] for event in events} == {"gime_palette+5"}


def test_the_first_field_has_events_but_no_picture(start, tmp_path):
    machine = start_program(start, tmp_path, "dragon32", " sta $FF20\n bra *")
    machine.call("exec.run", cycles=100)
    result = machine.call("screen.events", picture=True)
    assert [event["kind"] for event in result["events"]] == ["sound"] and "picture" not in result


def test_refusals(stripe, bare):
    machine = stripe("coco2")
    with pytest.raises(draig.Error, match="one of irq, firq"):
        machine.call("screen.events", kinds=["moon"])
    with pytest.raises(draig.Error, match="not in history"):
        machine.call("screen.events", cycles=1 << 40)
    machine.call("history.budget", megabytes=0)
    with pytest.raises(draig.Error, match="history is off"):
        machine.call("screen.events")
    with pytest.raises(draig.Error, match="has no screen"):
        bare.call("screen.events")


def test_the_command(stripe, client):
    machine = stripe("coco3")
    shown = client(machine, f"events irq palette at {earlier(machine)} limit 2")
    assert "vsync" in shown and "gime_palette = $24" in shown and "1 more are left out" in shown


def test_the_chart_changes_its_palette_on_16_lines(start, media):
    machine = start_basic(start, media, "--machine", "coco3")
    run_program(machine, *media("chart.bas").read_text().splitlines(), seconds=20)
    events = machine.call("screen.events", kinds=["palette"], cycles=earlier(machine))["events"]
    assert {event["value"] % 64 for event in events} == set(range(64))
    assert len({event["line"] // 8 for event in events}) >= 16


def test_the_dragon_128s_clock_tick(start):
    machine = start("--machine", "dragon128").boot()
    machine.call("exec.run", seconds=1)
    result = machine.call("screen.events", cycles=earlier(machine), picture=True)
    sources = collections.Counter(s for e in result["events"] for s in e.get("sources", []))
    assert sources["vsync"] == 1 and result["counts"]["memory"] > 0
    assert result["picture_column"] + result["picture"]["width"] <= result["columns"]
    assert result["picture_line"] + result["picture"]["rows"] // 2 <= result["lines"]
