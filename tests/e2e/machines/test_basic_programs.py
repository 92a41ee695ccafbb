"""BASIC programs as files, and --run."""

import pytest
from basic_machine import MACHINES, enter, start_basic

LINES = [
    '10 REM FOR A "START: PRINT',
    "20 DATA 1,OR,\"A:B\",TO:READ A,B$:SCORE=A*2^3 'AND SO ON",
    '30 IFA=1THEN?"YES";ELSE GO TO 60',
    "40 FORI=1TO2STEP1:X=INT(RND(0)*PEEK(&H10))+INSTR(1,B$,MID$(B$,2)):NEXT",
    "50 DEFFNA(X)=ATN(X):PMODE4,1:PCLS:LINE(0,0)-(9,9),PSET:ATTR=POINT(1,1):WIDTH=LPEEK",
    '60 PRINT"HE";"LLO";SCORE:DSKI$=CVN:LOADM:FREE=HIMEM',
]


def assert_left_the_prompt(machine, seconds):
    """Types a command, which only BASIC's prompt would carry out."""
    machine.call("exec.run", seconds=seconds)
    machine.call("input.type", text="POKE 1024,171\n")
    machine.call("exec.run", seconds=5)
    assert machine.evaluate("*1024") != 171


def program_bytes(machine):
    start, end = machine.evaluate("[$19]"), machine.evaluate("[$1B]")
    return bytes.fromhex(machine.call("memory.read", address=start, length=end - start)["data"])


@pytest.mark.parametrize("has_dos", [False, True])
@pytest.mark.parametrize("name", MACHINES)
def test_a_text_becomes_the_bytes_that_typing_it_gives(start, media, tmp_path, name, has_dos):
    (tmp_path / "folder").mkdir()
    machine = start_basic(start, media, "--machine", name, *(["folder"] if has_dos else []))
    enter(machine, "\n".join(LINES))
    typed = program_bytes(machine)
    enter(machine, "NEW")
    (tmp_path / "text.bas").write_text("\r\n".join(reversed(LINES)))
    result = machine.call("program.load", path="text.bas", start=False)
    assert (result["format"], result["lines"]) == ("basic", len(LINES))
    assert program_bytes(machine) == typed


@pytest.mark.parametrize("name", MACHINES)
def test_a_program_on_the_command_line_runs_and_can_be_replaced(start, media, tmp_path, name):
    (tmp_path / "hello.bas").write_text('10 print "HEL";"LO"\n20 goto 20\n')
    (tmp_path / "hello.lst").write_text("4000 12               (  hello.asm):00001   nop\n")
    machine = start("--rom-dir", media(), "--machine", name, "hello.bas")
    machine.run_until_screen("HELLO", 5)
    (tmp_path / "hello.bas").write_text("10 PRINT 6*7\n")
    machine.call("program.load", path="hello.bas")
    machine.run_until_screen(" 42", 5)


@pytest.mark.parametrize(
    "contents, name",
    [
        (b"\xFF\x00\x0C\x26\x0B\x00\x0A\x87 6\xAD7\x00\x00\x00", "coco3"),
        (b"\x55\x01\x24\x01\x00\x0C\x8B\x8D\xAA\x24\x0B\x00\x0A\x87 6\xC57\0\0\0", "dragon64"),
        # DragonMMC gives a CoCo's program the header of DragonDOS.
        (b"\x55\x01\x26\x01\x00\x0F\xB4\x4A\xAA\x26\x0E\x00\x0AA\xB342:\x87 A\0\0\0", "coco3"),
    ],
)
def test_tokens_suit_only_their_own_machine(start, media, run, build, tmp_path, contents, name):
    (tmp_path / "PROGRAM").write_bytes(contents)
    machine = start("--rom-dir", media(), "PROGRAM")
    assert machine.call("machine.status")["machine"] == name
    machine.run_until_screen(" 42", 5)
    other = "dragon32" if name == "coco3" else "coco2"
    done = run(build / "draig", "run", "--rom-dir", media(), "--machine", other, "PROGRAM")
    assert done.returncode != 0 and "would misread" in done.stderr


def test_a_large_program_gets_the_graphics_pages(start, media, tmp_path):
    lines = [f"{number} REM {'X' * 90}\n" for number in range(1, 281)]
    (tmp_path / "large.bas").write_text("".join(lines) + "999 PRINT 6*7\n")
    start("--rom-dir", media(), "large.bas").run_until_screen(" 42", 10)


@pytest.mark.parametrize("file, name", [("chart.bas", "coco3"), ("blitz-dragon.bas", "dragon64")])
def test_real_programs_find_their_machine_and_run(start, media, file, name):
    machine = start("--rom-dir", media(), media(file))
    assert machine.call("machine.status")["machine"] == name
    machine.call("exec.run", seconds=60)
    if "blitz" in file:  # it deletes its own loader, and stops
        machine.call("input.type", text="RUN\n")
    assert_left_the_prompt(machine, seconds=1)


@pytest.mark.parametrize(
    "contents, message",
    [
        ("10 PRINT 1\n", "needs a Dragon or a CoCo with its BASIC ROM"),
        ("10 END\n70000 END\n", "line 2: a line number may be 63999 at most"),
        ("CLS 1\nloop: PRINT 1\n", "line 1: BASIC needs a number"),
    ],
)
def test_a_program_that_cannot_run_says_why(run, build, tmp_path, contents, message):
    (tmp_path / "p.bas").write_text(contents)
    done = run(build / "draig", "run", "p.bas")
    assert done.returncode != 0 and message in done.stderr


def test_one_huge_line_does_not_hang_the_daemon(run, build, tmp_path):
    (tmp_path / "p.bas").write_text("1 IF" + "THEN" * 250000)
    assert "needs a Dragon or a CoCo" in run(build / "draig", "run", "p.bas").stderr


def test_run_says_what_it_lacks(run, build):
    done = run(build / "draig", "run", "--run", "--machine", "coco2")
    assert done.returncode != 0 and "--run: only a Dragon or a CoCo with its BASIC" in done.stderr


@pytest.mark.parametrize("name", ["coco2", "dragon64"])
@pytest.mark.parametrize("chosen", ["FIRST.BAS", "GAMES.BAS", "MENU.BAS"])
def test_run_chooses_a_program_on_a_disk(start, media, tmp_path, name, chosen):
    folder = tmp_path / "games"
    folder.mkdir()
    for file in "FIRST.BAS", "FURTHER.BAS", chosen:
        line = b'\x26\x20\x00\x0A\x87"RAN ";"%s"\0\0\0' % file.encode()
        size = len(line).to_bytes(2, "big")
        header = b"\xFF" + size if name == "coco2" else b"\x55\1\x24\1%s\x8B\x8D\xAA" % size
        (folder / file).write_bytes(header + line)
    machine = start("--rom-dir", media(), "--machine", name, "--run", "games")
    machine.run_until_screen(f"RAN {chosen}", 30)
    machine.close()
    assert f"starting {chosen}, which is a guess" in machine.log


@pytest.mark.parametrize("name", ["dino.dsk", "scanline.dsk", "joust.zip", "dtet-dragon.wav"])
def test_run_starts_real_machine_code(start, media, name):
    machine = start("--rom-dir", media(), "--run", media(name))
    assert_left_the_prompt(machine, seconds=240)


def test_run_starts_basic_from_a_recording(start, media):
    machine = start("--rom-dir", media(), "--run", media("hello-recorded.wav"))
    machine.run_until_screen("10 HELLO WORLD", 60)
