"""Writes listings and maps in the formats of lwasm and lwlink, so that tests need neither."""

from pathlib import Path

NAME_WIDTH = 17


def write(path, contents):
    """Writes text or bytes, making the folders that lead to the file."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    return path


def row(name, line, text, address=None, data=""):
    """One line of a listing. A long name keeps its start, as it does up to lwasm 4.21."""
    columns = f"{address:04X} {data[:16].upper():<16} " if address is not None else " " * 22
    more = "".join(f"     {data[i:i + 16].upper()}\n" for i in range(16, len(data), 16))
    return f"{columns}({name[:NAME_WIDTH]:>{NAME_WIDTH}}):{line:05}         {text}\n{more}"


class Source:
    """A source of one file, given as pairs of a line and the bytes that it makes, in hex."""

    def __init__(self, origin, *lines):
        self.origin = origin
        self.lines = lines
        self.text = "".join(f"{text}\n" for text, _ in lines)
        self.code = bytes.fromhex("".join(data for _, data in lines))

    def listing(self, name):
        rows = []
        address = self.origin
        for number, (text, data) in enumerate(self.lines, 1):
            rows.append(row(name, number, text, address if data else None, data))
            address += len(data) // 2
        return "".join(rows)

    def decb(self, address=None):
        start = (address or self.origin).to_bytes(2, "big")
        return b"\0" + len(self.code).to_bytes(2, "big") + start + self.code + b"\xff\0\0" + start


def module_crc(data):
    crc = 0xFFFFFF
    for byte in data:
        crc ^= byte << 16
        for _ in range(8):
            crc = (crc << 1 ^ (0x800063 if crc & 0x800000 else 0)) & 0xFFFFFF
    return (crc ^ 0xFFFFFF).to_bytes(3, "big")


def module(name, *lines):
    """The Source of an OS-9 program whose code is `lines`. They start at line 3."""
    name_bytes = name[:-1].encode() + bytes([ord(name[-1]) | 0x80])
    body = name_bytes + Source(0, *lines).code
    header = bytes.fromhex(f"87CD {13 + len(body) + 3:04X} 000D 1181")
    parity = 0xFF
    for byte in header:
        parity ^= byte
    header += bytes.fromhex(f"{parity:02X} {13 + len(name_bytes):04X} 0100")
    return Source(
        0,
        (" mod eom,name,$11,$81,start,256", header.hex()),
        (f"name fcs /{name}/", name_bytes.hex()),
        *lines,
        (" emod", module_crc(header + body).hex()),
    )
