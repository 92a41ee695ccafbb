"""Other programs, other daemons, slips in names, and hosts that fail."""

import gzip
import os
import re
import resource
import signal

import draig
import media_files
import pytest
from saved_work import kill, names, put, record, replace_file, wait_until, warnings

SOURCE = " org $4000\nloop inca\n bra loop\n"

# Each method that writes a file, with what else it needs.
WRITERS = {
    "state.save": {},
    "disk.save": {},
    "tape.save": {},
    "screen.png": {},
    "sound.record": {},
    "printer.record": {},
    "trace.start": {},
    "trace.save": {"id": 1},
    "profile.save": {},
    "coverage.save": {},
    "disk.get": {"file": "note"},
}
ENDINGS = {"sound.record": "sound.stop", "printer.record": "printer.stop",
           "trace.start": "trace.stop"}


@pytest.fixture
def busy(start, floppy, tmp_path):
    """A machine with something to save in every way."""
    (tmp_path / "p.asm").write_text(SOURCE)
    (tmp_path / "t.cas").write_bytes(media_files.tape())
    machine = start("--machine", "coco2", floppy, "t.cas")
    machine.call("disk.put", file="note", data=b"a note\r")
    machine.call("disk.save")
    machine.call("program.load", path="p.asm")
    for starter in ("profile.start", "coverage.start", "trace.start"):
        machine.call(starter)
    machine.call("exec.run", cycles=1000)
    return machine


def write(machine, method, path, **more):
    machine.call(method, path=path, **WRITERS[method], **more)
    if method in ENDINGS:
        machine.call(ENDINGS[method])


def test_no_writer_replaces_a_loaded_file(busy, tmp_path):
    os.link(tmp_path / "p.asm", tmp_path / "hard")
    (tmp_path / "soft").symlink_to("w.dsk")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    own = [("disk.save", "w.dsk"), ("disk.save", "soft"), ("tape.save", "t.cas")]
    for method in WRITERS:
        for path in ("p.asm", f"../{tmp_path.name}/p.asm", "hard", "w.dsk", "soft", "t.cas"):
            if (method, path) not in own:
                with pytest.raises(draig.Error, match="is loaded.*force"):
                    write(busy, method, path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_writer_replaces_only_its_own_kind(busy, tmp_path):
    files = {method: tmp_path / method.replace(".", "_") for method in WRITERS}
    for method, path in files.items():
        path.touch()
        write(busy, method, path.name)
    files["printer.record"].write_bytes(b"10 REM ON PAPER\r")
    (tmp_path / "photo").write_bytes(bytes(range(256)) * 800)
    files["a photo"] = tmp_path / "photo"
    alike = [{"trace.start", "trace.save"}, {"printer.record", "disk.get", "profile.save"},
             {"printer.record", "a photo"}]
    for method in WRITERS:
        for maker, path in files.items():
            before = path.read_bytes()
            if maker != method and not any({maker, method} <= group for group in alike):
                with pytest.raises(draig.Error, match=f"{path.name} holds .*force"):
                    write(busy, method, path.name)
                assert path.read_bytes() == before
    for method in WRITERS:
        write(busy, method, files[method].name)
    assert warnings(busy) == ""


@pytest.mark.parametrize("method", WRITERS)
def test_force_overrides_a_refusal(busy, tmp_path, method):
    write(busy, method, "p.asm", force=True)
    assert (tmp_path / "p.asm").read_bytes() != SOURCE.encode()


def test_commands_take_force(busy, client, tmp_path):
    assert "add `force`" in client(busy, "save p.asm", status=1)
    commands = ["save", "screenshot", "disk save 0", "tape save", "disk get note", "trace save",
                "profile save", "coverage save", "sound record", "printer record", "trace start to"]
    for number, command in enumerate(commands):
        (tmp_path / f"{number}.out").write_bytes(b"\x89PNG" if number != 1 else b"text\n")
        client(busy, f"{command} {number}.out force")


def test_printing_keeps_a_file_that_may_be_somebodys_notes(busy, tmp_path):
    (tmp_path / "unix.txt").write_bytes(b"notes\n")
    with pytest.raises(draig.Error, match="holds text"):
        busy.call("printer.record", path="unix.txt")
    (tmp_path / "dos.txt").write_bytes(b"notes\r\n")
    busy.call("printer.record", path="dos.txt")
    assert (tmp_path / "dos.txt.1.txt").read_bytes() == b"notes\r\n"
    assert "dos.txt.1.txt" in busy.log


def test_sound_and_a_recorded_tape_do_not_replace_each_other(busy, tmp_path):
    write(busy, "tape.save", "game.wav")
    tape = (tmp_path / "game.wav").read_bytes()
    busy.call("tape.insert", path="t.cas")
    for _ in range(2):
        write(busy, "sound.record", "game.wav")
    sound = (tmp_path / "game.wav").read_bytes()
    for _ in range(2):
        write(busy, "tape.save", "game.wav")
    kept = {path.name: path.read_bytes() for path in tmp_path.glob("game.wav*")}
    assert kept == {"game.wav": tape, "game.wav.1.wav": tape, "game.wav.2.wav": sound}


def test_a_slip_on_the_command_line_is_refused(start, floppy):
    before = floppy.read_bytes()
    for flag in ("--sound", "--printer"):
        with pytest.raises(draig.StartError, match="w.dsk holds a disk image"):
            start("--machine", "coco2", flag, "w.dsk")
    assert floppy.read_bytes() == before


def test_a_file_that_is_being_recorded_is_not_taken(busy):
    busy.call("trace.start", path="t.txt")
    with pytest.raises(draig.Error, match="locked"):
        busy.call("trace.save", id=1, path="t.txt")
    for _ in range(2):
        busy.call("sound.record", path="a.wav")


@pytest.mark.parametrize("path", [None, "w.dsk", "soft"])
def test_saving_over_an_outside_change_needs_force(start, floppy, path):
    floppy.with_name("soft").symlink_to("w.dsk")
    machine = start(floppy)
    put(machine, "inside")
    put(start(), "outside", image="w.dsk")
    with pytest.raises(draig.Error, match="changed by another program.*force"):
        machine.call("disk.save", path=path)
    assert names(machine, image="w.dsk") == ["outside"]
    machine.call("disk.save", path=path, force=True)
    assert names(machine, image="w.dsk") == ["inside"]


def test_a_file_that_was_only_touched_or_removed_is_saved(start, floppy):
    machine = start(floppy)
    replace_file(floppy, floppy.read_bytes())
    machine.call("disk.save")
    floppy.unlink()
    machine.call("disk.save")
    assert floppy.exists()


def test_one_image_in_two_drives(start, floppy):
    machine = start(floppy, floppy)
    put(machine, "zero", drive=0)
    put(machine, "one", drive=1)
    machine.call("disk.save", drive=0)
    with pytest.raises(draig.Error, match="changed"):
        machine.call("disk.save", drive=1)
    os.link(floppy, floppy.with_name("hard.dsk"))
    with pytest.raises(draig.StartError, match="in drive 0 already"):
        start("--write-back", floppy, "hard.dsk")


def test_a_second_daemon_meets_the_lock(start, floppy):
    first = start("--write-back", floppy)
    second = start(floppy)
    for name in ("before", "after"):  # the lock moves to each new file
        with pytest.raises(draig.StartError, match="w.dsk is locked by another draigd"):
            start("--write-back", floppy)
        second.call("disk.insert", path="w.dsk", drive=0)
        for method, params in [("disk.save", {}), ("disk.mkdir", {"image": "w.dsk", "file": "A"})]:
            with pytest.raises(draig.Error, match="locked"):
                second.call(method, **params)
        put(first, name)
        first.call("disk.save")
    start("--write-back").call("disk.insert", path="w.dsk", write_protect=True)
    first.call("disk.eject")
    assert names(start("--write-back", floppy)) == ["before", "after"]


def test_the_lock_outlasts_a_change_to_the_image_itself(start, floppy):
    put(start("--write-back", floppy), "direct", image="w.dsk")
    with pytest.raises(draig.StartError, match="locked by another draigd"):
        start("--write-back", floppy)


def test_the_lock_comes_back_with_the_disk(start, floppy):
    first = start("--write-back", floppy)
    first.call("state.save", path="s")
    first.call("disk.eject")
    first.call("state.load", path="s")
    with pytest.raises(draig.StartError, match="locked"):
        start("--write-back", floppy)
    kill(first)
    start("--write-back", floppy)


@pytest.mark.parametrize("flags", [[], ["--write-back"]])
def test_a_client_cannot_convert_a_file_outside_its_folder(start, floppy, tmp_path, flags):
    (tmp_path / "jail").mkdir()
    before = floppy.read_bytes()
    machine = start("--files", "jail", floppy, *flags)
    with pytest.raises(draig.Error, match="outside the folder"):
        machine.call("disk.save", format="dmk", force=True)
    if flags:
        machine.call("disk.save")
    else:
        with pytest.raises(draig.Error, match="outside the folder"):
            machine.call("disk.save")
    assert floppy.read_bytes() == before


def test_an_archive_is_never_replaced_by_a_bare_image(start, floppy, tmp_path):
    packed = gzip.compress(floppy.read_bytes())
    (tmp_path / "z.dsk.gz").write_bytes(packed)
    with start("--write-back", "z.dsk.gz") as machine:
        put(machine, "new")
        for path in (None, "z.dsk.gz"):
            with pytest.raises(draig.Error, match="archive"):
                machine.call("disk.save", path=path, force=True)
    assert (tmp_path / "z.dsk.gz").read_bytes() == packed
    assert names(start(), image="z.dsk.gz.1.dmk") == ["new"] and "z.dsk.gz.1.dmk" in machine.log


def test_a_killed_save_is_cleared_at_the_next_start(start, tmp_path):
    (tmp_path / "disks").mkdir()
    (tmp_path / "disks" / ".draig-config").write_text("mine")
    (tmp_path / "disks" / "h.vhd").write_bytes(os.urandom(1 << 20) * 20)

    def temporaries():
        return list((tmp_path / "disks").glob(".draig-saving-*"))

    machine = start("disks/h.vhd")
    for _ in range(1000):
        machine.send("state.save", path="disks/s")
    while True:
        wait_until(temporaries)
        machine.process.send_signal(signal.SIGSTOP)
        os.waitpid(machine.process.pid, os.WUNTRACED)
        if [path for path in temporaries() if path.stat().st_size]:
            break
        machine.process.send_signal(signal.SIGCONT)
    start("disks/h.vhd")
    assert temporaries(), "a save that is under way is left alone"
    kill(machine)
    start("disks/h.vhd")
    assert not temporaries() and (tmp_path / "disks" / ".draig-config").exists()


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_save_keeps_the_owner_and_so_does_a_copy(start, floppy):
    os.chown(floppy, 1234, 5678)
    floppy.chmod(0o640)
    with start("--write-back", floppy) as machine:
        machine.call("disk.save")
        with open(floppy, "ab") as file:
            file.write(bytes(256))
        put(machine, "beside")
    for path in (floppy, floppy.with_name("w.dsk.1.dmk")):
        status = path.stat()
        assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (1234, 5678, 0o640)


def test_a_disk_whose_folder_takes_no_file_is_saved_in_the_files_folder(start, floppy, tmp_path):
    (tmp_path / "stick").mkdir()
    floppy.rename(tmp_path / "stick" / "w.dsk")
    with start("--write-back", "stick/w.dsk") as machine:
        (tmp_path / "stick").rename(tmp_path / "unplugged")
        put(machine, "kept")
    assert names(start(), image="w.dsk.1.dmk") == ["kept"] and "w.dsk.1.dmk" in machine.log


def test_a_full_disk_refuses_an_eject_until_there_is_room(start, floppy):
    machine = start("--write-back", floppy)
    resource.prlimit(machine.process.pid, resource.RLIMIT_FSIZE, (9999, resource.RLIM_INFINITY))
    put(machine, "kept")
    with pytest.raises(draig.Error, match="File too large"):
        machine.call("disk.eject")
    resource.prlimit(machine.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    machine.call("disk.eject")
    assert names(machine, image="w.dsk") == ["kept"]


def test_a_write_back_that_failed_before_a_rewind_shows_in_the_status(start, floppy):
    machine = start("--write-back", floppy)
    machine.expected_status = 1
    resource.prlimit(machine.process.pid, resource.RLIMIT_FSIZE, (9999, 9999))
    machine.call("exec.run", cycles=1000)
    put(machine, "lost")
    machine.call("history.goto", cycles=0)
    machine.close()
    assert "dropping unsaved writes" in machine.log


def test_a_guests_file_never_replaces_a_system_rom(start, floppy, tmp_path):
    rom = bytes(range(256)) * 128
    (tmp_path / "coco3.rom").write_bytes(rom)
    machine = start(floppy)
    machine.call("disk.put", file="data", data=b"\1\2")
    with pytest.raises(draig.Error, match="holds a system ROM"):
        machine.call("disk.get", file="data", path="coco3.rom")
    assert (tmp_path / "coco3.rom").read_bytes() == rom


def test_the_advice_for_a_disk_in_an_archive_is_to_name_a_file(start, floppy, tmp_path):
    (tmp_path / "w.dsk.gz").write_bytes(gzip.compress(floppy.read_bytes()))
    with start("w.dsk.gz") as machine:
        put(machine, "dropped")
    assert "`disk save 0 FILE` keeps them" in machine.log


def test_a_restore_shows_its_stop_once(start, client):
    assert client(start(), "save s.snap", "restore s.snap").count("Loaded a snapshot") == 1


def test_text_whose_lines_end_in_numbers_is_not_a_profile(busy, builtin, tmp_path):
    for text in ("start equ 1\nlimit equ 2\n", "buy disks 10\n"):
        (tmp_path / "defs").write_text(text)
        with pytest.raises(draig.Error, match="not a profile"):
            busy.call("profile.save", path="defs")
    builtin.call("profile.start")
    builtin.shell("procs")
    for machine in (builtin, busy, builtin):
        machine.call("profile.save", path="stacks")


def test_every_write_back_that_fails_at_the_end_gives_its_reason(start, floppy, tmp_path):
    (tmp_path / "files").mkdir()
    machine = start("--write-back", floppy, "files")
    machine.expected_status = 1
    resource.prlimit(machine.process.pid, resource.RLIMIT_FSIZE, (9999, 9999))
    put(machine, "lost")
    machine.call("disk.put", drive=1, file="large", data=bytes(20000))
    machine.close()
    assert "w.dsk: File too large" in machine.log and "large: File too large" in machine.log


def test_a_blank_tape_adopts_the_file_that_it_is_saved_in(start, tmp_path):
    with start("--machine", "dragon32", "--write-back") as machine:
        record(machine, b"\1ONE")
        machine.call("tape.save", path="new.cas")
        record(machine, b"TWO")
    assert (tmp_path / "new.cas").read_bytes() == b"\1ONETWO"


RECORDINGS = ["trace start to t.txt", "sound record a.wav"]


@pytest.mark.parametrize("command", RECORDINGS)
def test_a_recording_that_fails_shows_in_every_status(start, client, command):
    machine = start()
    machine.expected_status = 1
    resource.prlimit(machine.process.pid, resource.RLIMIT_FSIZE, (9999, 9999))
    assert "File too large" in client(machine, command, "run 1", status=1)
    client(machine, "run 0.1")


@pytest.mark.parametrize("command", RECORDINGS)
def test_a_recording_that_fails_shows_in_the_status_of_a_private_batch(run, build, command):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999))

    done = run(build / "draig", "run", "--paused", "-c", command, "-c", "run 1", preexec_fn=limit)
    assert done.returncode == 1 and "File too large" in done.stderr


def test_only_one_folder_of_the_server_writes_files(source):
    writing = re.compile(
        r"\b(f?open|openat|freopen|creat|mks?temp|tmpfile|rename(at)?|unlink(at)?|remove|(sym)?link"
        r"|mkdir|rmdir|f?truncate|pwrite|f?chmod|f?chown|system|popen|gzopen|uv_fs_\w+)\("
    )
    reading = re.compile(r'O_RDONLY|"/dev/null"|(->|\*)(open|remove)\(')
    found = [
        (path.relative_to(source / "server"), line.strip())
        for path in (source / "server").rglob("*.c")
        for line in path.read_text().splitlines()
        if writing.search(line) and not reading.search(line)
    ]
    assert found and [pair for pair in found if pair[0].parts[0] != "save"] == []
