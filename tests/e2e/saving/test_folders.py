"""A host folder that the guest writes to."""

import resource

import draig
import pytest
from basic_machine import enter, start_basic
from saved_work import go_to, names, run_on

FILES = {
    "unix.txt": b"one\ntwo\n",
    "dos.txt": b"\xef\xbb\xbfone\r\ntwo\r\n",
    "wide.txt": "one\n".encode("utf-16"),
    "data": b"\0\r\n\xff",
    "Src/main.asm": b" rts\n",
    "bad name": b"left off",
    ".hidden": b"left off",
}


@pytest.fixture
def folder(tmp_path):
    for name, data in FILES.items():
        (tmp_path / "project" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "project" / name).write_bytes(data)
    return tmp_path / "project"


@pytest.fixture
def machine(start, folder):
    machine = start("--write-back")
    machine.call("disk.insert", path="project")
    return machine


def contents(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def write(machine, name, data):
    machine.call("disk.put", file=name, data=data)


def move(machine, old, new):
    machine.call("disk.put", file=new, data=machine.call("disk.get", file=old)["data"])
    machine.call("disk.delete", file=old)


def test_a_folder_is_protected_unless_it_is_written_back(start, folder):
    assert start().call("disk.insert", path="project")["write_protected"]
    machine = start("--write-back")
    assert machine.call("disk.insert", path="project", write_protect=True)["write_protected"]
    machine.call("disk.refresh")
    with pytest.raises(draig.Error, match="write-protected"):
        write(machine, "new", b"")


def test_changes_reach_the_host_and_the_rest_is_untouched(machine, folder):
    untouched = (folder / "wide.txt").stat()
    machine.call("disk.mkdir", file="NEW")
    machine.call("disk.mkdir", file="NEW/EMPTY")
    write(machine, "NEW/text", b"a\rb\r")
    write(machine, "SRC/binary", b"\1\r")
    write(machine, "DOS.TXT", b"three\r")
    write(machine, "unix.txt", b"three\r")
    machine.call("disk.delete", file="data")
    machine.close()
    expected = {**FILES, "NEW/text": b"a\nb\n", "Src/binary": b"\1\r", "unix.txt": b"three\n",
                "dos.txt": b"\xef\xbb\xbfthree\r\n"}
    del expected["data"]
    assert contents(folder) == expected and (folder / "NEW" / "EMPTY").is_dir()
    assert (folder / "wide.txt").stat().st_ino == untouched.st_ino


def test_a_renamed_file_keeps_its_bytes_and_its_mode(machine, folder):
    (folder / "Src" / "main.asm").chmod(0o750)
    machine.call("disk.mkdir", file="OLD")
    move(machine, "Src/main.asm", "OLD/first.asm")
    machine.call("disk.delete", file="Src")
    write(machine, "Src", b"a file now\r")
    machine.call("disk.save")
    assert (folder / "OLD" / "first.asm").stat().st_mode & 0o777 == 0o750
    assert (folder / "Src").read_bytes() == b"a file now\n"


def test_host_edits_are_never_overwritten(machine, folder):
    edits = {"unix.txt": b"edited\n", "data": b"edited", "new": b"made\n", "dos.txt": b"edited"}
    for name, data in edits.items():
        (folder / name).write_bytes(data)
    write(machine, "new", b"guest\r")
    machine.call("disk.delete", file="data")
    for text in (b"first\r", b"guest\r"):
        write(machine, "unix.txt", text)
        machine.call("disk.save")
    beside = {"unix.txt.1.txt": b"guest\n", "new.1": b"guest\n"}
    assert contents(folder) == {**FILES, **edits, **beside}
    assert all(name in machine.log for name in beside) and "the guest deleted it" in machine.log


def test_going_back_deletes_and_reverts_nothing(machine, folder):
    run_on(machine)
    write(machine, "built", b"\1")
    write(machine, "unix.txt", b"later\r")
    write(machine, "dos.txt", b"later\r")
    go_to(machine, 100)
    write(machine, "other", b"\2")
    write(machine, "dos.txt", b"other\r")
    machine.call("disk.save")
    machine.call("disk.delete", file="unix.txt")
    machine.close()
    assert contents(folder) == {
        **FILES,
        "built": b"\1",
        "other": b"\2",
        "unix.txt": b"later\n",
        "unix.txt.1.txt": FILES["unix.txt"],
        "dos.txt": b"\xef\xbb\xbflater\r\n",
        "dos.txt.1.txt": b"\xef\xbb\xbfother\r\n",
    }


def test_a_file_deleted_after_a_restore_stays_with_a_warning(machine, folder):
    machine.call("state.save", path="s.snap")
    write(machine, "built", b"\1")
    machine.call("state.load", path="s.snap")
    machine.call("disk.delete", file="data")
    machine.close()
    assert contents(folder) == {**FILES, "built": b"\1"}
    assert "lacks after a rewind or a restore: data, built\n" in machine.log


def test_going_back_and_saving_recovers_a_file_that_the_guest_ruined(machine, folder):
    run_on(machine)
    write(machine, "dos.txt", b"junk\r")
    machine.call("disk.delete", file="data")
    go_to(machine, 100)
    for _ in range(2):
        assert machine.call("disk.save")["format"] == "folder"
    ruined = {"dos.txt": b"\xef\xbb\xbfjunk\r\n", "dos.txt.1.txt": FILES["dos.txt"]}
    assert contents(folder) == {**FILES, **ruined} and "dos.txt.1.txt" in machine.log


def test_nothing_is_deleted_while_a_file_cannot_be_written(start, folder):
    (folder / "draft").write_bytes(b"\1" * 20000)
    before = contents(folder)
    machine = start("--write-back", folder)
    resource.prlimit(machine.process.pid, resource.RLIMIT_FSIZE, (9999, resource.RLIM_INFINITY))
    move(machine, "draft", "data")
    with pytest.raises(draig.Error, match="File too large"):
        machine.call("disk.save")
    assert contents(folder) == before
    resource.prlimit(machine.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    machine.call("disk.save")
    before["data"] = before.pop("draft")
    assert contents(folder) == before


def test_basic_names_that_differ_only_in_case_are_both_kept(start, media, tmp_path):
    (tmp_path / "work").mkdir()
    with start_basic(start, media, "--machine", "coco2", "--write-back", "work") as machine:
        enter(machine, '10 REM ONE\nSAVE CHR$(97)\n10 REM TWO\nSAVE"A"')
    assert "two files named A.BAS" in machine.log
    assert names(start(), image="work.1.dmk") == ["a.BAS", "A.BAS"]


def test_a_refresh_writes_back_first(machine, folder):
    write(machine, "guest", b"\1")
    (folder / "host").write_bytes(b"\2")
    machine.call("disk.refresh")
    assert {"guest", "host"} <= set(names(machine))
    write(machine, "host", b"\3")
    machine.call("disk.eject")
    assert (folder / "host").read_bytes() == b"\3"


def test_no_write_leaves_the_folder_through_a_link(start, folder, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    for name in ("changed", "deleted"):
        (tmp_path / "elsewhere" / name).write_bytes(b"\1")
        (folder / name).symlink_to(tmp_path / "elsewhere" / name)
    (folder / "OUT").symlink_to(tmp_path / "elsewhere")
    with start("--write-back", folder) as machine:
        write(machine, "changed", b"\2")
        machine.call("disk.delete", file="deleted")
        machine.call("disk.delete", file="OUT/changed")
        machine.call("disk.save")
        write(machine, "OUT/new", b"\3")
    assert contents(tmp_path / "elsewhere") == {"changed": b"\1", "deleted": b"\1"}
    assert (folder / "changed.1").read_bytes() == b"\2" and not (folder / "deleted").exists()
    assert "new" in names(start(), image="project.1.dmk", file="OUT")


def test_nitros9_builds_in_a_host_folder(boot, folder):
    source = " nam hi\n mod end,name,$11,$81,go,256\nname fcs /hi/\n"
    source += "go clrb\n os9 6\n emod\nend equ *\n"
    (folder / "hi.a").write_text(source)
    (folder / "bad name").unlink()
    machine = boot("nos9-l2-6809.dsk", "--write-back")
    machine.call("disk.insert", path="project")
    before = contents(folder)
    for command in [
        "asm /d1/hi.a o=/d1/hi #16k",
        "makdir /d1/OUT",
        "copy /d1/unix.txt /d1/OUT/copy.txt",
        "echo hello >/d1/OUT/said",
        "rename /d1/dos.txt moved.txt",
        "del /d1/data",
    ]:
        assert "ERROR" not in machine.shell(command)
    module = bytes.fromhex(machine.call("disk.get", file="/d1/hi")["data"])
    machine.call("disk.save", drive=1)
    before["moved.txt"] = before.pop("dos.txt")
    del before["data"]
    made = {"hi": module, "OUT/copy.txt": b"one\ntwo\n", "OUT/said": b"hello \n"}
    assert module.startswith(b"\x87\xcd") and contents(folder) == {**before, **made}

    machine.call("input.type", text="format /d1 r\n")
    machine.run_until_output("Disk name:")
    machine.shell("Blank", seconds=900)
    machine.close()
    assert contents(folder) == {**before, **made} and "project.1.dmk" in machine.log
