"""command.run and command.complete: the client's commands, for clients without a parser."""

import pytest

import draig


@pytest.mark.parametrize("line", ["regs", "procs", "dis shell+$1A", "x $400 40", "help break"])
def test_a_command_prints_what_the_client_prints(builtin, client, line):
    assert builtin.call("command.run", line=line)["text"] == client(builtin, line)


def test_a_command_that_waits_does_not_hold_up_others(bare):
    bare.call("memory.write", address=0x4000, data="20fe")
    bare.call("cpu.set", pc=0x4000)
    running = bare.send("command.run", line="run")
    bare.call("exec.pause")
    assert running.result()["text"].startswith("Paused")


def test_a_repeat_goes_on_from_the_last_result(bare):
    first = bare.call("command.run", line="x $100 16")
    second = bare.call("command.run", line="x $100 16", repeat=first["repeat"])
    assert (first["text"][:5], second["text"][:5]) == ("$0100", "$0110")
    assert "repeat" not in bare.call("command.run", line="break $100")


def test_colour_and_a_failed_assertion(bare):
    assert "\033[0;36m$0100" in bare.call("command.run", line="x $100", colour=True)["text"]
    assert "1 == 2" in bare.call("command.run", line="assert 1 == 2")["failure"]


@pytest.mark.parametrize(
    "line, message",
    [
        ("", "no command"),
        ("nonsense", "unknown command 'nonsense'"),
        ("procs", "OS-9 is not running"),
        ("save /etc/draig-test", "outside"),
        ('call command.run {"line": "regs"}', "cannot run another command"),
        pytest.param("print " + "1" * 70000, "longer than", id="long"),
    ],
)
def test_a_refusal_names_its_cause(bare, line, message):
    with pytest.raises(draig.Error, match=message):
        bare.call("command.run", line=line)


def test_a_huge_result_is_refused(start):
    with pytest.raises(draig.Error, match="too long to show"):
        start("--ram", "2048").call("command.run", line="x 0 $100000 space physical")


@pytest.mark.parametrize(
    "line, words",
    [("reverse-f", ["reverse-finish"]), ("module sh", ["Shell"]), ("speed m", ["max"]), ("zz", [])],
)
def test_completion(builtin, line, words):
    assert builtin.call("command.complete", line=line)["words"] == words


def test_completion_needs_no_kernel(bare):
    assert bare.call("command.complete", line="module ")["words"] == []
