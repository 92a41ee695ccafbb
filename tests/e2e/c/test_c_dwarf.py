"""A 6809 program in an ELF file, whose DWARF is built here with llvm-mc6809's conventions."""

import struct

import pytest

SOURCE = """struct flags { unsigned char mode : 3; signed char step : 5; struct flags *next; } f;
int twice(int n)
{
    int sum = n + n;
    return sum;
}
void start(void) { twice(21); }
"""
TWICE, START, DATA = 0x4000, 0x4012, 0x401A
CODE = bytes.fromhex(
    "3440 327E 1F43"  # pshs u; leas -2,s; tfr s,u
    "1F10 308B AFC4"  # tfr x,d; leax d,x; stx ,u
    "AEC4 3262 35C0"  # ldx ,u; leas 2,s; puls u,pc
    "8E0015 BD4000 20FE"  # ldx #21; jsr twice; bra *
    "BE 401A"  # f = {5, -2, &f}
)
ROWS = [(TWICE, 2), (TWICE + 6, 4), (TWICE + 12, 5), (START, 7)]

ATTRIBUTES = {
    "location": 0x02, "name": 0x03, "byte_size": 0x0B, "bit_size": 0x0D, "stmt_list": 0x10,
    "low_pc": 0x11, "high_pc": 0x12, "language": 0x13, "data_member_location": 0x38,
    "encoding": 0x3E, "external": 0x3F, "frame_base": 0x40, "type": 0x49, "data_bit_offset": 0x6B,
}
UNIT, BASE, POINTER, STRUCT, MEMBER = 0x11, 0x24, 0x0F, 0x13, 0x0D
FUNCTION, PARAMETER, VARIABLE = 0x2E, 0x05, 0x34
ADDR, DATA2, STRING, REF4, SEC_OFFSET, EXPRLOC = 0x01, 0x05, 0x08, 0x13, 0x17, 0x18


class Entries:
    """Writes .debug_info and .debug_abbrev for DWARF 4, with an abbreviation for each entry."""

    def __init__(self):
        self.info, self.abbreviations, self.count = bytearray(11), bytearray(), 0

    def add(self, tag, has_children=False, **attributes):
        """Returns the entry's offset."""
        offset = len(self.info)
        self.count += 1
        self.info.append(self.count)
        self.abbreviations += bytes([self.count, tag, has_children])
        for name, value in attributes.items():
            if isinstance(value, str):
                form, data = STRING, value.encode() + b"\0"
            elif isinstance(value, bytes):
                form, data = EXPRLOC, bytes([len(value)]) + value
            elif name in ("type", "stmt_list", "location"):
                form, data = REF4 if name == "type" else SEC_OFFSET, struct.pack(">I", value)
            else:
                form, data = ADDR if name == "low_pc" else DATA2, struct.pack(">H", value)
            self.abbreviations += bytes([ATTRIBUTES[name], form])
            self.info += data
        self.abbreviations += b"\0\0"
        return offset

    def end_children(self):
        self.info.append(0)

    def sections(self):
        self.info[:11] = struct.pack(">IHIB", len(self.info) - 4, 4, 0, 2)
        return {".debug_info": self.info, ".debug_abbrev": self.abbreviations + b"\0"}


def describe(frame_base):
    entries = Entries()
    add = entries.add
    add(UNIT, True, name="twice.c", language=0x1D, stmt_list=0, low_pc=0, high_pc=DATA)
    word = add(BASE, name="int", byte_size=2, encoding=5)
    byte = add(BASE, name="unsigned char", byte_size=1, encoding=8)
    signed = add(BASE, name="signed char", byte_size=1, encoding=6)
    pointer = add(POINTER, type=len(entries.info) + 5)
    flags = add(STRUCT, True, name="flags", byte_size=3)
    add(MEMBER, name="mode", type=byte, bit_size=3, data_bit_offset=0)
    add(MEMBER, name="step", type=signed, bit_size=5, data_bit_offset=3)
    add(MEMBER, name="next", type=pointer, data_member_location=1)
    entries.end_children()
    add(VARIABLE, name="f", type=flags, external=1, location=struct.pack(">BH", 0x03, DATA))
    add(FUNCTION, True, name="twice", type=word, low_pc=TWICE, high_pc=START - TWICE, external=1,
        frame_base=frame_base[0])
    add(PARAMETER, name="n", type=word, location=0)
    add(VARIABLE, name="sum", type=word, location=bytes([0x91, frame_base[1] & 0x7F]))
    entries.end_children()
    add(FUNCTION, name="start", low_pc=START, high_pc=DATA - START, external=1)
    entries.end_children()
    # n is in X, which is register 1, and then in D, which is 0.
    moves = struct.pack(">HHHBHHHBI", TWICE, TWICE + 8, 1, 0x51, TWICE + 8, START, 1, 0x50, 0)
    return {**entries.sections(), ".debug_loc": moves}


def line_table():
    header = bytes([1, 1, 1, 0xFB, 14, 13, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1, 0])
    header += b"twice.c\0\0\0\0\0"
    program, last = b"", 1
    for address, line in ROWS:
        program += struct.pack(">BBBHBBB", 0, 3, 2, address, 3, line - last, 1)
        last = line
    program += struct.pack(">BBBHBBB", 0, 3, 2, DATA, 0, 1, 1)
    table = struct.pack(">HI", 4, len(header)) + header + program
    return struct.pack(">I", len(table)) + table


def make_elf(sections):
    sections = {".text": CODE, **sections, ".shstrtab": b""}
    sections[".shstrtab"] = b"\0" + b"".join(name.encode() + b"\0" for name in sections)
    start, body, headers, name_offset = 52 + 32, b"", bytes(40), 1
    for name, data in sections.items():
        kind = 3 if name == ".shstrtab" else 1
        offset = start + len(body)
        headers += struct.pack(">10I", name_offset, kind, 0, 0, offset, len(data), 0, 0, 1, 0)
        name_offset += len(name) + 1
        body += bytes(data)
    body += bytes(-len(body) % 4)
    header = b"\x7fELF\1\2\1" + bytes(9) + struct.pack(
        ">HHIIIIIHHHHHH", 2, 6809, 1, START, 52, start + len(body), 1, 52, 32, 1, 40,
        len(sections) + 1, len(sections))
    segment = struct.pack(">8I", 1, start, TWICE, TWICE, len(CODE), len(CODE), 7, 1)
    return header + segment + body + headers


@pytest.fixture
def load(start, tmp_path):
    """load(sections) gives a machine that has stopped at `return sum`."""

    def load_sections(sections):
        (tmp_path / "twice.c").write_text(SOURCE)
        (tmp_path / "twice.elf").write_bytes(make_elf(sections))
        machine = start("twice.elf")
        machine.call("break.add", address="twice.c:5")
        assert machine.call("exec.run", cycles=1000)["pc"] == TWICE + 12
        return machine

    return load_sections


# The frame base is U, or S, or the canonical frame address; with the offset of `sum` from it.
@pytest.mark.parametrize("frame_base", [(b"\x53", 0), (b"\x54", 0), (b"\x9c", -6)], ids=str)
def test_variables_bit_fields_and_results(load, gdb, frame_base):
    machine = load({**describe(frame_base), ".debug_line": line_table()})
    variables = machine.call("stack.variables")["variables"]
    assert [(row["name"], row["text"]) for row in variables] == [("n", "21"), ("sum", "42")]
    assert machine.call("expr.evaluate", expression="f.next->step", language="c")["value"] == -2
    shown = gdb(machine, "bt", "print sum", "print f.mode + 0", "finish")
    assert "twice (n=21) at " in shown and "$1 = 42\n$2 = 5\n" in shown
    assert "Value returned is $3 = 42" in shown


def test_damaged_entries_give_a_warning_and_leave_the_lines(load):
    sections = describe((b"\x53", 0))
    offset = sections[".debug_info"].index(b"sum\0") - 1
    sections[".debug_info"][offset] = 99
    machine = load({**sections, ".debug_line": line_table()})
    machine.close()
    assert f"twice.elf: at offset {offset:#x} of .debug_info: this entry's" in machine.log


def test_a_damaged_line_table_leaves_the_others(load):
    machine = load({".debug_line": b"\0\0\0\2\0\x09" + line_table()})
    machine.close()
    assert "twice.elf: at offset 0x0 of .debug_line: this line table is damaged" in machine.log
