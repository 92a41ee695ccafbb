"""First inputs for each fuzz target: from the project's own files, its daemon and $DRAIG_MEDIA."""

import gzip
import io
import json
import os
import re
import struct
import subprocess
import sys
import tempfile
import wave
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "client" / "python"))

import draig  # noqa: E402

MACHINES = ["bare", "dragon32", "dragon64", "coco2", "coco3", "dragon128"]
SIZE = 30000


class Sources:
    def __init__(self, build):
        self.build = build
        os.environ["DRAIGD"] = str(build / "draigd")
        described = subprocess.check_output([build / "draigd", "--describe"])
        self.methods = json.loads(described)["methods"]

    def media(self, *patterns):
        folder = os.environ.get("DRAIG_MEDIA")
        return [path for pattern in patterns if folder for path in Path(folder).glob(pattern)]

    def made_by_daemon(self, arguments, *calls):
        """The file `out` after the calls."""
        with tempfile.TemporaryDirectory() as folder:
            with draig.Daemon("--paused", *arguments, cwd=folder) as daemon:
                for method, params in calls:
                    daemon.call(method, **params)
            return Path(folder, "out").read_bytes()


def request_line(method):
    request = {"jsonrpc": "2.0", "id": 1, "method": method["name"], "params": method["example"]}
    return json.dumps(request).encode() + b"\n"


def requests(sources):
    lines = [request_line(row) for row in sources.methods if row["name"] != "server.shutdown"]
    run = b'{"jsonrpc":"2.0","id":2,"method":"exec.run","params":{"cycles":9000}}\n'
    yield from (b"\0" + line + run + line for line in lines)
    yield from (b"\1" + b"".join(lines[i:i + 6]) for i in range(0, len(lines), 6))
    yield b"\1[" + lines[0].strip() + b"," + run.strip() + b"]\n"


def web(sources):
    for path in b"/", b"/rpc.js?a", b"/rpc":
        yield b"\0GET %s HTTP/1.1\r\nHost: [::1]:80\r\nOrigin: http://[::1]:80\r\n\r\n" % path
    auth = b'{"jsonrpc":"2.0","id":1,"method":"server.auth","params":{"token":"a"}}'
    frames = [(0x01, b"["), (0x89, b"ping"), (0x80, b"1]"), (0x81, auth), (0x88, b"\3\xe8")]
    masked = [bytes([kind, 0x80 | len(text), 0, 0, 0, 0]) + text for kind, text in frames]
    yield b"\1" + b"".join(masked)


def gdb(sources):
    opening = "qSupported:multiprocess+;swbreak+\nQStartNoAckMode\n!\n?\n"
    scripts = [
        "g\nG00000000\np11\nP11=00004000\nm4000,10\nM4000,2:8601\nX4000,2:ab\ns\nvCont;s:p1.1;c",
        "Z0,e000,1\nZ2,400,2\nZ3,400,1\nZ4,400,1\nc\n\x03\nz0,e000,1\nz2,400,2\nbs\nbc\nD",
        "qfThreadInfo\nqsThreadInfo\nqC\nHgp1.2\nHcp1.-1\nTp1.3\nqAttached:1\nvAttach;3\nvKill;3",
        "qXfer:features:read:target.xml:0,fff\nqXfer:libraries:read::0,fff\n"
        "qXfer:threads:read::0,fff\nqXfer:osdata:read:processes:0,fff\nqXfer:exec-file:read::0,fff",
        "vFile:setfs:0\nvFile:open:2f6472616967,0,0\nvFile:pread:1,100,0\nvFile:fstat:1\n"
        "vFile:close:1",
        "\n".join("qRcmd," + line.hex() for line in [b"procs", b"step", b"x $400 8", b"help"]),
    ]
    for mode in range(4):
        yield from (bytes([mode]) + (opening + script).encode() for script in scripts)
    yield b"\5+$g#67-$m0,1#fa\x03"


def commands(sources):
    results = {row["name"]: json.dumps(row["example_result"]) for row in sources.methods}
    for path in (ROOT / "protocol" / "commands").glob("*.c"):
        rows = re.findall(r'\.name = "([^"]+)".*?\.method = "([^"]+)"', path.read_text(), re.DOTALL)
        for name, method in rows:
            for arguments in ("", " 1", ' $400 2 "a b" pid 2 if x == 1'):
                yield f"{name}{arguments}\n{results.get(method, '{}')}".encode()


def dap(sources):
    for body in (b'{"seq": 1, "type": "request", "command": "threads"}', b'["\\ud83d\\ude00",1e3]'):
        yield b"Content-Length: %d\r\n\r\n%s" % (len(body), body) * 2


def expression(sources):
    texts = ["[x+2] & $FF << %10", "Shell+$1A", "shell:start", "shell.asm:40 - D.Proc", "*s == 'a'",
             "word(&H400) / 0x2 || !cc.z", "a is {a,d} {x,s} {{{value}}}", "cycles % pid"]
    return [bytes([mode]) + text.encode() for text in texts for mode in (0, 1, 0x44, 0x10)]


def c_expression(sources):
    texts = ["*(const int *) l - data[1] * 2L", "bf.high += w.half[1]++", "{m} {ul,x} {io,s}",
             "main::m[1][2] ? *f : hook", "(struct bits *) &names[0] == (void *) 0x10",
             "sizeof(int (*[2])(byte)) + *title@3", "'more.c'::sum = $x >> 1.5e1",
             "*names = title, \"a\\n\"[1] % '\\0'"]
    return [bytes([mode]) + text.encode() for text in texts for mode in (0, 8, 10, 14)]


def assembler(sources):
    yield from (path.read_bytes() for path in (ROOT / "docs" / "examples").glob("*.asm"))
    yield from (path.read_bytes() for path in (ROOT / "core" / "firmware").rglob("*.asm"))
    yield b"m macro\n lda \\1\nl@ bne l@\n endm\n ifeq 0\n m #1\n else\n use self\n endc\n"
    yield b"s struct\nf rmb 2\n endstruct\n pragma 6309\n tfm x+,y\n aim #1;,x\n fill 1,2\n end\n"


def disk(sources):
    made = [("disk.new", {"drive": 0, "label": "Fuzz", "cylinders": 35, "sides": 1}),
            ("disk.mkdir", {"drive": 0, "file": "CMDS"})]
    saves = [("disk.save", {"drive": 0, "path": "out", "format": name})
             for name in ("raw", "jvc", "vdk", "dmk", "sdf", "hfe")]
    images = [sources.made_by_daemon([], *made, save) for save in saves]
    images += [path.read_bytes() for path in sources.media("*.dsk", "*.vdk", "*.dmk", "*.hfe")]
    for image in images:
        if image.startswith(b"HXCPICFE"):
            image = image[:9] + b"\1" + image[10:SIZE]  # one cylinder
        for mode, size in [(0x08, len(image)), (0x11, 4608), (0x32, 13312)]:
            yield bytes([mode]) + size.to_bytes(3, "big") + image[:min(size, SIZE)]
    yield from (b"\x08" + size.to_bytes(3, "big") for size in (326144, 327680))


def tape(sources):
    def block(kind, data):
        return b"\x55\x3c" + bytes([kind, len(data), *data, (kind + len(data) + sum(data)) & 255])

    blocks = block(0, b"NAME    \2\0\0\x40\0\x40\0") + block(1, b"9") + block(255, b"")
    cas = b"\x55" * 16 + blocks
    yield cas
    cue = b"\xf0\4\x09\x60\x12\xc0\x0d\x08" + struct.pack(">II", 0, len(cas))
    yield cas + b"[CUE" + cue + struct.pack(">I", len(cas)) + b"CUE]"
    bits = [byte >> i & 1 for byte in cas for i in range(8)]
    yield bytes(half for bit in bits for half in [21 if bit else 42] * 2)  # times between crossings
    recording = io.BytesIO()
    with wave.open(recording, "wb") as file:
        file.setparams((1, 1, 9600, 0, "NONE", ""))
        file.writeframes(b"".join(b"\xe0" * (4 >> bit) + b"\x20" * (4 >> bit) for bit in bits))
    yield recording.getvalue()
    yield from (path.read_bytes() for path in sources.media("*.cas"))


def filesystem(sources):
    entry = b"A       BIN\2\0\0\0\x10".ljust(32, b"\0")
    yield b"\0" + b"\xff" * 256 + b"\1\xc2".ljust(256, b"\xff") + entry.ljust(256, b"\xff")
    bitmap = (b"\xff" * 90).ljust(252, b"\0") + b"\x28\x12\xd7\xed" + bytes(256)
    first = b"\x20A\0\0\0\0\0\0\0BIN\0\x20\2".ljust(24, b"\0") + b"\1"
    yield b"\1" + bitmap + first + b"\1\0\x30\1".ljust(25, b"\0") + b"\x89"


def file_type(sources):
    yield from program(sources)
    yield gzip.compress(b" org $4000\n rts\n")
    yield bytes(16368) + bytes.fromhex("8015 0100 0103 010f 010c 0106 0109 8015")
    yield from (path.read_bytes() for path in sources.media("*.cas", "*.ccc"))
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "roms.zip")
        subprocess.check_call([sys.executable, "-m", "zipfile", "-c", archive, ROOT / "dev"])
        yield archive.read_bytes()


def program(sources):
    yield b"\0\0\2\x40\0\x86\1\xff\0\0\x40\0"
    yield b"\x55\2\x40\0\0\1\x40\0\xaa\x39"
    yield b"S1054000860133\r\nS9034000BC\r\n"
    yield b":02400000860137\n:00000001FF\n"
    yield b"\x87\xcd\0\x11\0\x0d\x11\x81\x39\0\0\0\0\xc1\0\0\0"
    yield elf()
    yield from (path.read_bytes() for path in sources.media("*.bin", "*.s19", "*.srec"))


def elf():
    """An ELF file with a segment and a line table, as the host's own compiler makes one."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.c").write_text("int count;\nvoid _start(void) { count++; }\n")
        flags = "-m32 -g -nostdlib -static -Wl,-N,-Ttext=0x4000,--build-id=none".split()
        made = subprocess.run(["cc", *flags, "a.c"], cwd=folder, stderr=subprocess.DEVNULL)
        return Path(folder, "a.out").read_bytes() if made.returncode == 0 else b"\x7fELF"


def symbols(sources):
    listing = b"4000 8601             (        hello.asm):00003 start   lda   #1\n"
    yield listing + b"~~~Symbol: start (hello.o) = 4000\n"
    yield (b"0000                  00001         two macro\n"
           b"                      00002          lda \\1\n"
           b"                      00003          endm\n"
           b"                      00004          ifne 1\n"
           b"4000                  00005         start two #1\n"
           b"4000 8601             00001          lda #1\n"
           b"                      00006          else\n"
           b"4002                  00007         start\n"
           b"                      00008          endc\n")
    yield b"4000  8601            start   lda   #1\n"
    yield b"start EQU $4000\n"
    yield b"\xff\xfe" + listing.decode().encode("utf-16-le")
    yield elf()
    for path in sources.media("*.lst", "*.map", "*.list"):
        text = path.read_bytes()
        yield from (text[:4000], text[-4000:].partition(b"\n")[2])


def c_symbols(sources):
    def part(name):
        """A sample without the rows that only take up room."""
        text = (ROOT / "tests/data/c" / name).read_bytes() if name else b""
        return re.sub(rb"(?m)^ +\(.*\):\d+ *(\*{5}.*|\* optim.*|.*IMPORT)?\n", b"", text)

    for names in [
        ("cmoc/shape.lst", "cmoc/demo.map", "cmoc/shape.c", "cmoc/shape.h"),
        ("cmoc/os9/main.lst", "cmoc/os9/demo.map", "cmoc/main.c", "cmoc/shape.h"),
        ("cmoc/kinds.lst", "", "cmoc/kinds.c"),
        ("cmoc/more.lst", "", "cmoc/more.c", "cmoc/inl.h"),
        ("gcc6809/main.lst", "gcc6809/demo.map"),
        ("gcc6809/optimised.lst",),
        ("microware/mw.lst", "microware/mw.map", "microware/mw.c"),
        ("microware/w.lst", "microware/w.map", "microware/w.c"),
    ]:
        yield b"~~~".join(map(part, names))
    yield from (path.read_bytes() for path in (ROOT / "tests/data/c/dwarf").glob("*.elf"))
    # With a listing of one row, nearly every change is to the source.
    row = b" " * 22 + b"(a.s):00001         * Line a.c:1\n"
    macros = b'#define J(a, ...) a##__VA_ARGS__ #a\n#if defined(J) && 1\n#include "a.h"\n#endif\n'
    for name in ("cmoc/kinds.c", "cmoc/more.c", "microware/w.c"):
        yield row + b"~~~~~~" + macros + part(name) + b"~~~char s[] = J(x, y);"


def snapshot(sources):
    for number, machine in enumerate(MACHINES):
        calls = [("disk.new", {"drive": 0})] if number else []
        calls += [("exec.run", {"cycles": 300000}), ("state.save", {"path": "out"})]
        body = zlib.decompress(sources.made_by_daemon(["--machine", machine], *calls)[52:-4])
        groups = {}
        while body:
            end = body.index(0) + 5
            end += struct.unpack(">I", body[end - 4:end])[0]
            if end < 2000:
                groups.setdefault(body[:body.index(0)].rpartition(b"/")[0], []).append(body[:end])
            body = body[end:]
        yield from (bytes([number]) + b"".join(fields) for fields in groups.values())
        yield bytes([number]) + b"".join(field for fields in groups.values() for field in fields)


def machine(sources):
    def write(address, value):
        return bytes([address >> 8 & 3, address & 255, value])

    wait = bytes([48 << 2, 0, 15])
    for number in range(len(MACHINES)):
        for command in (0x08, 0x80, 0xA0, 0xC0, 0xE0, 0xF0):
            pokes = [(0xFF40, 0x29), (0xFF48, command), (0xFF48, 0x04), (0xFF40, command),
                     (0xFCE0, command), (0xFF90, 0x4C), (0xFF21, 0x3C)]
            yield bytes([0x40 + number]) + b"".join(write(*poke) + wait for poke in pokes)


def inspector(sources):
    def patches(memory, start):
        pieces = [(at, memory[at:at + 64]) for at in range(0, len(memory), 64)]
        return b"".join(struct.pack(">HB", start + at, 64) + b for at, b in pieces if any(b))

    for number, name in enumerate(["coco3", "dragon128"]):
        with draig.Daemon("--paused", "--machine", name) as daemon:
            daemon.call("exec.run", cycles=300000)
            for start in (0, 0x500, 0xA00, 0xE00, 0x2000, 0x2200):
                yield bytes([number]) + patches(daemon.read(start, 0x200), start)
    for path in sources.media("os9-l1-d64.dsk"):
        with draig.Daemon("--paused", path) as daemon:
            daemon.call("exec.run", until_output="Time", seconds=100)
            spans = [(0, 0x800), (0xA000, 0x5F00)]
            yield b"\2" + b"".join(patches(daemon.read(*span), span[0]) for span in spans)


def basic(sources):
    yield b'10 FOR I=1 TO 9:PRINT "A";SGN(I) ELSE DATA 1,"2" \' x\r\n20 hscreen 2\n'
    yield b"\xFF\x00\x0C\x26\x0B\x00\x0A\x87 6\xAD7\x00\x00\x00"
    yield b"\xFF\x00\x07\x26\x06\x00\x0A\x00\x00\x00"  # its only line is empty


def drivewire(sources):
    for drive in range(4):
        where = bytes([drive, 0, 0, 1])
        yield b"W" + where + bytes(258) + b"R" + where + b"\xd2" + where + bytes(2)
    yield b"Z\1#PAC\xc4\1\x28" + bytes(26) + b"d\1\2abc\1\4\1\1A"


SEEDS = {
    seeds.__name__: seeds
    for seeds in (requests, gdb, commands, dap, expression, assembler, disk, tape, program, symbols,
                  snapshot, machine, inspector, filesystem, file_type, basic, drivewire, web,
                  c_symbols, c_expression)
}
