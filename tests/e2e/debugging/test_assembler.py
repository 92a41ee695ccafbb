"""Running source files, and patching live code."""

import shutil

import pytest

import draig


@pytest.fixture
def example(source, tmp_path):
    return lambda name: shutil.copy(source / "docs/examples" / name, tmp_path)


def test_a_plain_source_stops_at_its_entry_and_runs(start, example):
    machine = start(example("fibonacci.asm"), paused=False)
    assert not machine.call("machine.status")["running"]
    assert machine.call("cpu.get")["pc"] == machine.evaluate("start") == 0x4000
    machine.call("break.add", address="done")
    assert machine.call("exec.run", seconds=1)["reason"] == "breakpoint"
    assert machine.evaluate("[table+2*23]") == 46368


@pytest.mark.parametrize("name", ["coco3", "dragon128"])
def test_a_module_source_stops_at_its_entry_and_runs(run, build, example, name):
    commands = ["where", "run 0.5", "output"]
    flags = [word for command in commands for word in ("-c", command)]
    ports = ["--port", 0, "--gdb-port", 0]
    done = run(build / "draig", "run", *ports, "--machine", name, example("hello.asm"), *flags)
    assert done.returncode == 0, done.stderr
    assert "<start>  lda times,pcr" in done.stdout
    assert done.stdout.count("Hello from the 6809\n") == 3


def test_an_error_in_an_included_file_names_its_line(run, build, tmp_path):
    (tmp_path / "main.asm").write_text(" org $4000\n use part.asm\n")
    (tmp_path / "part.asm").write_text(" nop\n bra nowhere\n")
    done = run(build / "draigd", "--port", 0, "--gdb-port", 0, "main.asm")
    assert done.returncode != 0
    assert "part.asm:2: undefined symbol 'nowhere'" in done.stderr


def test_a_source_on_the_command_line_reports_each_error_once(run, build, tmp_path):
    (tmp_path / "typos.asm").write_text(" ldq7 #2\n tfr q1,q2\n nop\n" + " bra nowhere\n" * 100)
    done = run(build / "draig", "run", "typos.asm")
    lines = [line.split(":")[-2] for line in done.stderr.splitlines()]
    assert done.returncode == 1 and lines == [str(line) for line in (1, 2, *range(4, 42))]


def test_a_patch_is_written_and_runs(bare):
    made = bare.call("code.assemble", address="$4000", instruction="ldd #$1200 + '4")
    assert (made["bytes"], made["next"]) == ("cc1234", 0x4003)
    bare.call("cpu.set", pc=0x4000)
    bare.call("exec.step")
    assert bare.call("cpu.get")["d"] == 0x1234


def test_a_short_patch_reports_or_pads_what_is_left(bare):
    bare.write(0x4000, bytes.fromhex("cc123439"))
    made = bare.call("code.assemble", address=0x4000, instruction="clra", write=False)
    assert (made["bytes"], made["leftover"]) == ("4f", 2)
    assert bare.read(0x4000, 4).hex() == "cc123439"
    assert bare.call("code.assemble", address=0x4000, instruction="clra", pad=True)["leftover"] == 0
    assert bare.read(0x4000, 4).hex() == "4f121239"


@pytest.mark.parametrize(
    "instruction, cause",
    [
        ("frob", "unknown operation"),
        ("bra $5000", "too far"),
        ("ldx #y", "undefined symbol 'y'"),
        ("clrd", "for the 6309"),
        ("include /etc/hostname", "no files to read"),
        ("", "no bytes"),
    ],
)
def test_a_bad_patch_names_its_cause_and_writes_nothing(bare, instruction, cause):
    before = bare.read(0x4000, 8)
    with pytest.raises(draig.Error, match=cause):
        bare.call("code.assemble", address=0x4000, instruction=instruction)
    assert bare.read(0x4000, 8) == before


def test_a_6309_takes_its_own_instructions(start):
    machine = start("--machine", "bare", "--cpu", "6309")
    assert machine.call("code.assemble", address=0, instruction="tfm x+,y+")["bytes"] == "113812"


def test_a_sleeping_process_is_patched_with_its_own_names(builtin, client):
    assert "0c01" in client(builtin, "asm count_second inc minutes pid 3")
    client(builtin, "asm count_second+2 bra count_waking-1 pid 3")
    assert "bra done" in client(builtin, "dis count_second 2 pid 3")
    seconds = builtin.evaluate("*seconds")
    builtin.call("exec.run", seconds=3.1)
    assert builtin.evaluate("*minutes") >= 3 and builtin.evaluate("*seconds") == seconds
