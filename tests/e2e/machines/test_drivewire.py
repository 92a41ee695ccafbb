"""DriveWire through the Becker port: the built-in server, and a server on the host."""

import datetime
import re
import socket
import threading
import time

import pytest

SECTOR = 256

# Reads sector 1 of drive 0 to $5000, adds 1 to its first byte and writes it back. The two results
# go to $5100. It then asks the time, into $5102, and prints a "!". It gives up on a slow server.
GUEST = """
        org     $4000
start   lda     #$D2
        bsr     request
        ldx     #$5000
        ldy     #256
        bsr     receive
        bsr     finish
        sta     $5100
        inc     $5000
        lda     #'W
        bsr     request
        ldx     #$5000
out     lda     ,x+
        sta     PORT+1
        cmpx    #$5100
        bne     out
        bsr     finish
        sta     $5101
        lda     #'#
        sta     PORT+1
        ldx     #$5102
        ldy     #6
        bsr     receive
        ldd     #$5021
        sta     PORT+1
        stb     PORT+1
done    bra     done

request sta     PORT+1
        ldd     #1
        sta     PORT+1
        sta     PORT+1
        sta     PORT+1
        stb     PORT+1
        rts
receive bsr     get
        sta     ,x+
        leay    -1,y
        bne     receive
        rts
finish  ldu     #0
        ldx     #$5000
sum     clra
        ldb     ,x+
        leau    d,u
        cmpx    #$5100
        bne     sum
        tfr     u,d
        sta     PORT+1
        stb     PORT+1
get     ldu     #1000
poll    lda     PORT
        bita    #2
        bne     ready
        leau    -1,u
        cmpu    #0
        bne     poll
late    bra     late
ready   lda     PORT+1
        rts
        end     start
"""


@pytest.fixture
def guest(start, tmp_path):
    """guest(*arguments) starts GUEST, with a breakpoint at its end."""
    (tmp_path / "guest.asm").write_text(GUEST)
    (tmp_path / "disk.dsk").write_bytes(bytes(SECTOR) + b"A" * SECTOR * 629)

    def start_guest(*arguments, machine="coco2"):
        port = "PORT=$FF49" if "dragon" in machine else "PORT=$FF41"
        daemon = start("--machine", machine, "--define", port, "guest.asm", *arguments)
        daemon.call("break.add", address="done")
        return daemon

    return start_guest


def run_to_end(machine):
    assert machine.call("exec.run", seconds=5)["reason"] == "breakpoint"
    return bytes.fromhex(machine.call("memory.read", address=0x5100, length=8)["data"])


def checksum(machine):
    return machine.call("state.checksum")["checksum"]


@pytest.mark.parametrize("name", ["coco2", "coco3", "dragon64"])
def test_sectors_time_and_printing(guest, tmp_path, name):
    machine = guest("--drivewire", "disk.dsk", "--write-back", "--printer", "paper", machine=name)
    read, written, year, *rest = run_to_end(machine)
    machine.close()
    assert (read, written) == (0, 0)
    assert abs(datetime.datetime(1900 + year, *rest) - datetime.datetime.now()).seconds < 300
    assert (tmp_path / "disk.dsk").read_bytes()[SECTOR:][:2] == b"BA"
    assert (tmp_path / "paper").read_bytes() == b"!"


def test_writes_follow_the_rules_for_saved_work(guest, tmp_path):
    machine = guest("--drivewire", "disk.dsk")
    run_to_end(machine)
    assert [(d["drive"], d["unsaved"]) for d in machine.call("disk.list")["disks"]] == [(6, True)]
    machine.close()
    assert "dropping unsaved writes" in machine.log and "disk.dsk in drive 6" in machine.log
    assert (tmp_path / "disk.dsk").read_bytes()[SECTOR:][:2] == b"AA"


def test_a_protected_disk_and_an_empty_drive_give_their_errors(guest):
    machine = guest()
    machine.call("disk.insert", path="disk.dsk", drivewire=True, write_protect=True)
    assert run_to_end(machine)[:2] == bytes([0, 242])
    machine.call("disk.eject", drive=6)
    machine.call("cpu.set", pc=0x4000)
    assert run_to_end(machine)[:2] == bytes([246, 246])


def test_a_snapshot_taken_in_mid_request_carries_on(guest, start):
    machine = guest("--drivewire", "disk.dsk")
    machine.call("break.add", address="out", ignore=100, once=True)
    machine.call("exec.run", seconds=5)
    machine.call("state.save", path="middle.draig")
    results = run_to_end(machine)
    copy = start("middle.draig")
    copy.call("break.add", address=machine.evaluate("done"))
    assert run_to_end(copy) == results and checksum(copy) == checksum(machine)


class SlowServer:
    """Answers GUEST's requests on loopback, more slowly than the guest would wait for."""

    def __init__(self):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        self.requests = []
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        with self.listener, self.listener.accept()[0] as peer, peer.makefile("rb") as stream:
            for size, reply in (5, b"Z" * SECTOR), (2, b"\0"), (263, b"\0"), (1, b"timely"):
                self.requests.append(stream.read(size))
                for half in reply[: len(reply) // 2], reply[len(reply) // 2:]:
                    time.sleep(0.02)
                    peer.sendall(half)
            self.requests.append(stream.read())


def test_a_server_on_the_host_is_waited_for_and_hears_nothing_twice(guest):
    server = SlowServer()
    machine = guest("--becker", server.address)
    assert run_to_end(machine) == b"\0\0timely"
    end = checksum(machine)
    machine.call("history.goto", cycles=machine.call("machine.status")["cycles"] - 15000)
    assert run_to_end(machine) == b"\0\0timely" and checksum(machine) == end
    machine.close()
    while len(server.requests) < 5:
        time.sleep(0.01)
    assert server.requests[2][:7] == b"W\0\0\0\1[Z" and server.requests[4] == b"P!"


def test_a_server_that_is_not_there_is_an_error(run, build):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        done = run(build / "draigd", "--port", "0", "--gdb-port", "0", "--becker", address)
    assert done.returncode == 1 and f"cannot reach the DriveWire server at {address}" in done.stderr


def boot_image(start, tmp_path, port_words, origin=0):
    """An image with an OS-9 boot track, whose Boot module holds some addresses."""
    (tmp_path / "boot.asm").write_text(
        f" mod size,name,Systm+Objct,ReEnt,name,0\nname fcs /Boot/\n fdb {port_words}\n emod\n"
        "size equ *\n"
    )
    machine = start()
    machine.call("exec.run", seconds=1)
    size = machine.call("program.load", path="boot.asm")["size"]
    machine.call("exec.run", seconds=1)
    module = machine.call("memory.read", address=0, length=size, space="module:Boot")["data"]
    machine.call("disk.new", megabytes=4, label="hard")
    machine.call("disk.save", drive=4, path="boot.vhd")
    with open(tmp_path / "boot.vhd", "r+b") as image:
        image.seek((origin + 34 * 18) * SECTOR)
        image.write((b"OS\x20\xFE" + bytes.fromhex(module)).ljust(18 * SECTOR, b"\0"))
    return "boot.vhd"


@pytest.mark.parametrize(
    "port_words, origin, drive",
    [("$FF41,$FF42", 0, 6), ("$FF80", 0, 4), ("$FF80", 16384 + 3 * 630, 4)],
)
def test_a_lone_image_boots_from_the_drive_that_it_was_built_for(
    start, tmp_path, port_words, origin, drive
):
    machine = start(boot_image(start, tmp_path, port_words, origin))
    assert machine.call("disk.list")["disks"][0]["drive"] == drive
    assert machine.call("cpu.get")["pc"] == 0x2602


@pytest.mark.parametrize(
    "words, is_named",
    [("$86D2,$FF20", True), ("$86D2,$FF80", True), ("$FF20,$FF22,$FF40,$FF48", False)],
    ids=["bit-banger", "$FF80 as a number", "a Dragon's floppy"],
)
def test_an_image_for_another_port_is_named_as_such(start, tmp_path, words, is_named):
    machine = start(boot_image(start, tmp_path, words))
    assert machine.call("cpu.get")["pc"] != 0x2602
    machine.close()
    assert ("bit-banger" in machine.log) == is_named


@pytest.mark.parametrize("name", ["nos9-l1-d64.dsk", "os9-l1-d64.dsk", "nos9-l1-becker.dsk"])
def test_a_disk_that_boots_gets_no_warning(start, media, name):
    machine = start(media(name))
    machine.close()
    assert "does not emulate" not in machine.log


@pytest.mark.parametrize("name", ["nos9-l2-becker.dsk", "nos9-l1-becker.dsk"])
def test_nitros9_boots_and_a_rewind_across_its_writes_is_exact(start, media, tmp_path, name):
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder" / "note").write_text("from the host\n")
    machine = start("--drivewire", media(name), "--drivewire", "folder").boot()
    machine.call("exec.run", seconds=60)  # NitrOS-9 asks the time once a minute
    assert str(datetime.date.today().year) in machine.shell("date")
    assert "from the host" in machine.shell("list /x1/note")

    before = machine.call("machine.status")["cycles"], checksum(machine)
    machine.call("exec.run", seconds=1)
    machine.shell("copy /x1/note /dd/copied")
    after = machine.call("machine.status")["cycles"], checksum(machine)
    for cycles, state in before, after:
        machine.call("history.goto", cycles=cycles)
        assert checksum(machine) == state
        names = [entry["name"].lower() for entry in machine.call("disk.dir", drive=6)["files"]]
        assert ("copied" in names) == (cycles == after[0])


def test_multi_vue_boots(start, media):
    machine = start(media("multivue-becker.dsk"))
    machine.call("exec.run", seconds=40)
    modules = [process["module"] for process in machine.call("os9.processes")["processes"]]
    assert any(re.fullmatch("gshell", module or "", re.IGNORECASE) for module in modules)
