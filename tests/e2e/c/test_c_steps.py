"""Steps by line in C programs, forwards and backwards."""

from c_programs import on_demos, place_of


def steps(machine, kind, count, **options):
    return [
        place_of(machine.call("exec.step", kind=kind, unit="line", **options)) for _ in range(count)
    ]


@on_demos
def test_a_step_passes_over_prologues_and_the_library(sample, demo):
    machine = sample(demo, "main.c:38")
    forwards = steps(machine, "into", 5)
    assert forwards == ["shape.c:13", "shape.c:14", "shape.c:7", "shape.c:8", forwards[4]]
    assert forwards[4] in ("shape.c:9", "shape.c:15")  # gcc6809 gives the closing brace a line
    assert steps(machine, "into", 5, reverse=True) == [*forwards[3::-1], "main.c:38"]


@on_demos
def test_a_step_over_goes_from_line_to_line(sample, demo):
    machine = sample(demo, "main.c:38")
    lines = [f"main.c:{line}" for line in range(38, 43)]
    assert steps(machine, "over", 4) == lines[1:]
    assert steps(machine, "over", 4, reverse=True) == lines[3::-1]


def test_a_switch_takes_one_step(sample):
    machine = sample("cmoc/more.bin", "pick")
    for kind in ("over", "into"):
        assert steps(machine, kind, 1) == ["more.c:30"]
        assert steps(machine, kind, 1, reverse=True) == ["more.c:24"]


def test_a_step_out_of_a_callback_passes_through_the_library(sample):
    machine = sample("cmoc/more.bin", "cmp")
    first = machine.call("exec.pause")["cycles"]
    assert steps(machine, "into", 1) == ["more.c:19"]
    assert machine.call("exec.pause")["cycles"] > first
    assert steps(machine, "over", 1) == ["more.c:99"]


@on_demos
def test_steps_end_at_both_ends_of_main(sample, demo):
    machine = sample(demo, "main")
    assert machine.call("exec.step", unit="line", reverse=True)["reason"] == "step"
    machine.call("break.add", address="main.c:46")
    machine.call("exec.run", seconds=1)
    while machine.call("stack.backtrace")["frames"][0].get("function") == "main":
        assert machine.call("exec.step", kind="over", unit="line")["reason"] == "step"
