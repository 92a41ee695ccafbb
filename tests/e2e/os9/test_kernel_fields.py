"""A driver's variables in each front end, and the kernel's records field by field."""

import draig
import listings
import pytest
from os9_systems import DISKS, boot_system, on_systems, shell_process

DRIVER = """\
        mod     size,name,Drivr+Objct,ReEnt+1,start,storage
        rmb     $1D
count   rmb     1
total   rmb     2
storage equ     .
        fcb     3
name    fcs     /Tally/
start   lbra    init
        lbra    done
        lbra    done
        lbra    done
        lbra    done
done    clrb
        rts
init    inc     count,u
        pshs    u
        ldu     #0
busy    puls    u
        bra     done
        emod
size    equ     *
"""

DEVICE = """\
        mod     size2,name2,Devic+Objct,ReEnt+1,manager,driver
        fcb     3,$FF
        fdb     $FF7C
        fcb     1,0
name2   fcs     /Tl/
manager fcs     /SCF/
driver  fcs     /Tally/
        emod
size2   equ     *
"""


@pytest.fixture
def system(request):
    return boot_system(request, request.param)


def value_of(machine, expression):
    return machine.call("expr.evaluate", expression=expression)["value"]


def named(record):
    return {row["name"]: row["data"].upper() for row in record["fields"] if "name" in row}


def check_front_ends(machine, client, gdb, attach_editor):
    """The machine is in the driver, with U at its storage and `count` at 1."""
    storage = machine.call("cpu.get")["u"]
    assert value_of(machine, "*(u+count)") == value_of(machine, "*count") == 1
    assert value_of(machine, "count+u") == value_of(machine, "count") == storage + 0x1D
    assert value_of(machine, "total+1") == storage + 0x1F
    rows = {row["name"]: row for row in machine.call("symbols.variables")["variables"]}
    assert (rows["count"]["address"], rows["count"]["data"]) == (storage + 0x1D, "01")
    record = machine.call("os9.fields")
    assert (record["address"], named(record)["count"]) == (storage, "01")
    assert "the static storage of Tally" in client(machine, "fields")
    editor, stop = attach_editor(machine)
    frame = editor.ask("stackTrace", threadId=stop["threadId"])["stackFrames"][0]["id"]
    hover = editor.ask("evaluate", expression="count", frameId=frame, context="hover")
    assert hover["result"] == "$01 (1)"
    assert "$1 = 1" in gdb(machine, "print count")


@on_systems(*DISKS)
def test_a_drivers_variables_are_known_in_its_init(system, tmp_path, client, gdb, attach_editor):
    (tmp_path / "tally.asm").write_text(DRIVER + DEVICE)
    system.call("program.load", path="tally.asm")
    system.call("exec.run", seconds=30)
    with pytest.raises(draig.Error, match="no device of that driver is attached"):
        value_of(system, "*count")
    client(system, "break busy")
    system.call("input.type", text="echo >/tl\n")
    assert system.call("exec.run", seconds=30)["reason"] == "breakpoint", system.console()
    assert value_of(system, "*count") == 1
    system.call("exec.step")
    check_front_ends(system, client, gdb, attach_editor)


def test_a_drivers_variables_follow_the_device_table(builtin, tmp_path, client, gdb, attach_editor):
    (tmp_path / "tally.asm").write_text(DRIVER)
    builtin.call("program.load", path="tally.asm")
    builtin.call("exec.run", seconds=1)
    with pytest.raises(draig.Error, match="no device of that driver is attached"):
        value_of(builtin, "*count")
    assert value_of(builtin, "$4000+count") == 0x401D

    # The built-in system attaches nothing, so the test maps the driver and edits the table itself.
    module = builtin.call("os9.module", name="Tally")
    slot = value_of(builtin, "[D.SysDAT]") + 2 * 2
    builtin.call("memory.write", address=slot, data=f"{module['blocks'][0]:04X}", space="system")
    builtin.call("memory.write", address=0xFFA2, data=f"{module['blocks'][0]:02X}")
    entry = builtin.call("os9.devices")["devices"][0]["entry"]
    builtin.call("memory.write", address=entry, data=f"{0x4000 + module['offset']:04X}0580")
    builtin.call("memory.write", address=0x580 + 0x1D, data="01")
    builtin.call("cpu.set", pc="Tally:done", u=0x580)
    check_front_ends(builtin, client, gdb, attach_editor)


@on_systems("builtin", *DISKS)
def test_descriptors_have_the_common_fields_without_listings(system):
    shell = shell_process(system)
    record = system.call("os9.fields", pid=shell["pid"])
    assert named(record)["P$ID"] == f"{shell['pid']:02X}"
    assert named(record)["P$Prior"] == f"{shell['priority']:02X}"
    ends = [row["offset"] + row["size"] for row in record["fields"]]
    assert [row["offset"] for row in record["fields"]] == [0, *ends[:-1]]

    path = system.call("os9.paths", pid=shell["pid"])["paths"][0]
    record = system.call("os9.fields", pid=shell["pid"], path=0)
    assert record == system.call("os9.fields", path=path["number"])
    assert record["address"] == path["descriptor"]
    assert named(record)["PD.PD"] == f"{path['number']:02X}"


def reserve(*fields):
    """The rows that lwasm lists for definitions, each a name, an offset and a size."""
    return "".join(
        listings.row("os9.d", line, f"{name} rmb {size}", offset)
        for line, (name, offset, size) in enumerate(fields, 1)
    )


def test_fields_are_named_from_a_listing(builtin, tmp_path):
    definitions = reserve(
        *[("P$ID", 0, 1), ("P$Mother", 1, 1), ("P$Own", 0x1E, 2)],
        *[("PD.PD", 0, 1), ("PD.FST", 0x0A, 22), ("PD.DTP", 0x20, 1)],
        *[("PD.SMF", 0x0A, 1), ("PD.DRV", 0x21, 1)],
        *[("PD.DV2", 0x0A, 2), ("PD.UPC", 0x21, 1)],
    )
    module = listings.module("Echo", ("start rts", "39"))
    listings.write(tmp_path / "echo.lst", definitions + module.listing("echo.asm"))
    builtin.call("symbols.load", path="echo.lst")
    assert list(named(builtin.call("os9.fields", pid=2))) == ["P$ID", "P$Mother", "P$Own"]
    path = named(builtin.call("os9.fields", pid=2, path=0))
    assert list(path) == ["PD.PD", "PD.DV2", "PD.DTP", "PD.UPC"]


@pytest.mark.parametrize(
    "params, message",
    [
        ({"device": "/nope"}, "no device or driver named /nope is attached"),
        ({"path": 99}, "the system has no path 99 open"),
        ({"pid": 2, "path": 9}, "process 2 has no path 9 open"),
        ({"pid": 77}, "there is no process 77"),
        ({"device": "term", "pid": 2}, "but not both"),
        ({}, "no driver or process is running"),
    ],
)
def test_a_record_that_does_not_exist_is_refused(builtin, params, message):
    with pytest.raises(draig.Error, match=message):
        builtin.call("os9.fields", **params)
