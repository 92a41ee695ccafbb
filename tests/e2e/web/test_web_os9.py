"""The page's views of OS-9, checked against the daemon's own tables."""

import pytest
from os9_systems import boot_system, on_systems, run_to

pytest.importorskip("selenium")

from page_actions import (  # noqa: E402
    button,
    command,
    open_view,
    record_calls,
    rows,
    texts,
    wait_until_equal,
)

LEVEL_2 = ("builtin", "nos9-l2-6809.dsk", "beta-os9-master.hfe")
LEVEL_1 = ("nos9-l1-coco2.dsk", "os9-l1-d64.dsk")

# For each wire: the slot that is level with its start, and the region that is level with its end.
READ_WIRES = """
    const frame = document.querySelector(".wires").getBoundingClientRect();
    const at = (selector, y) => [...document.querySelectorAll(selector)].find((element) => {
        const box = element.getBoundingClientRect();
        return box.top <= frame.top + y && frame.top + y < box.bottom;
    });
    return [...document.querySelectorAll(".wires path")].map((wire) => {
        const slot = at(".slot", wire.getPointAtLength(0).y);
        const region = at(".region", wire.getPointAtLength(wire.getTotalLength()).y);
        const names = [...region.querySelectorAll(".link")].map((link) => link.textContent);
        return [+slot.dataset.pid, slot.firstChild.textContent, +region.dataset.block, names];
    });"""


@pytest.fixture
def system(request):
    return boot_system(request, request.param)


def program_of(machine):
    return "MDir" if hasattr(machine, "layout") else "Primes"


def open_at_start(open_page, machine, view):
    """Runs a program to its first instruction, and opens a view."""
    run_to(machine, "start", program_of(machine), typing=program_of(machine).lower())
    page = open_page(machine)
    open_view(page, view)
    return page


@on_systems(*LEVEL_2, *LEVEL_1)
def test_the_process_tree_and_the_module_directory(system, open_page):
    page = open_at_start(open_page, system, "processes")
    processes = system.call("os9.tree")["processes"]
    expected = [[f"{p['pid']}{p['module'] or 'System'}", p["state"]] for p in processes]
    wait_until_equal(page, lambda: [row[:2] for row in rows(page, ".tree tbody tr")], expected)
    assert [len(row) - 1 for row in rows(page, ".node")] == [p["depth"] for p in processes]
    pid = system.call("os9.status")["pid"]
    assert rows(page, ".queue")[0][1].lower() == f"{pid}{program_of(system)}".lower()
    paths = [str(path["path"]) for path in system.call("os9.paths", pid=pid)["paths"]]
    wait_until_equal(page, lambda: texts(page, ".details td:first-child"), paths)

    open_view(page, "modules")
    modules = system.call("os9.modules")["modules"]
    expected = [[m["name"], m["kind"], f"{m['size']:,}", str(m["links"])] for m in modules]

    def shown():
        return [[row[i] for i in (0, 1, 3, 5)] for row in rows(page, ".modules-view tbody tr")]

    wait_until_equal(page, shown, expected)
    page.find(".modules-view input").send_keys(program_of(system))
    page.wait(lambda: len(shown()) == 1)
    page.find(".modules-view td").click()
    page.wait("document.querySelector('.listing .found')")
    button(page, "Disassembly").click()
    page.wait_for_text(".listing .found", f"{system.call('cpu.get')['pc']:04X}")


@on_systems(*LEVEL_2)
def test_each_dat_slot_is_joined_to_its_block_and_its_modules(system, open_page):
    page = open_at_start(open_page, system, "map")
    page.find(".wires path")
    wires = page.js(READ_WIRES)
    maps = system.call("os9.maps")
    size = maps["block_size"]
    assert [wire[:3] for wire in wires] == [
        [image["pid"], f"${slot * size:04X}", block]
        for image in maps["maps"]
        for slot, block in enumerate(image["blocks"])
        if block is not None
    ]
    modules = system.call("os9.modules")["modules"]
    blocks = system.call("os9.blocks")["blocks"]
    for _, _, block, names in wires:
        assert sorted(names) == sorted(m["name"] for m in modules if block in m["blocks"])
        if blocks[block]["use"] == "module":
            assert len(names) == 1 + blocks[block].get("others", 0)


@on_systems(*LEVEL_1)
def test_on_level_1_each_process_is_joined_to_its_data_and_its_program(system, open_page):
    page = open_at_start(open_page, system, "map")
    page.find(".wires path")
    wires = page.js(READ_WIRES)
    processes = system.call("os9.processes")["processes"]
    assert len(wires) == 2 * len(processes)
    for listed, data, program in zip(processes, wires[::2], wires[1::2]):
        process = system.call("os9.process", pid=listed["pid"])
        assert data[0] == program[0] == process["pid"]
        assert data[2] * 256 == process["data_address"] and process["module"] in program[3]


@on_systems("builtin", "nos9-l2-6809.dsk", "nos9-l1-coco2.dsk", "beta-os9-master.hfe")
def test_calls_are_listed_as_they_happen_and_afterwards(system, open_page):
    page = open_at_start(open_page, system, "code")
    called = record_calls(page)
    open_view(page, "calls")
    for _ in range(2):  # The second refresh shows that the first has started the recording.
        system.call("break.remove", all=True)
        page.wait(lambda: "os9.calls" in called())
    system.call("os9.strace", stream=False)
    run_to(system, "exit", program_of(system))
    calls = system.call("os9.calls")["calls"]
    wait_until_equal(page, lambda: texts(page, ".call"), [call["text"] for call in calls])

    button(page, "Clear").click()
    button(page, "Look back").click()
    page.wait(lambda: any(text.startswith("F$Fork") for text in texts(page, ".call")))
    assert system.call("trace.list")["traces"] == []
    page.find(".calls-view input").send_keys("f$fork")
    cycle, _, text = rows(page, ".calls-view tbody tr")[-1]
    assert program_of(system).lower() in text.lower()
    page.driver.find_elements("css selector", ".calls-view tbody tr:not([hidden])")[-1].click()
    page.wait_for_text("#timeline", f"cycle {cycle}")


def test_calls_that_are_made_again_are_listed_once(builtin, open_page):
    page = open_at_start(open_page, builtin, "calls")
    began = builtin.call("machine.status")["cycles"]
    run_to(builtin, "exit", "primes")
    button(page, "Look back").click()
    page.wait(lambda: "F$Exit(status=0)" in texts(page, ".call"))
    count = len(texts(page, ".call"))
    builtin.call("history.goto", cycles=began)
    page.find(".calls-view .future")
    run_to(builtin, "exit", "primes")
    page.wait(lambda: "F$Exit(status=0) = ?" in texts(page, ".call"))
    assert len(texts(page, ".call")) == count


def test_the_views_follow_a_running_machine(builtin, open_page):
    builtin.call("exec.continue")
    page = open_page(builtin)
    open_view(page, "processes")
    page.wait_for_text(".tree", "Shell")
    builtin.call("input.type", text="spin &\n")
    page.wait_for_text(".tree", "5Spin")
    page.wait(lambda: "5 Spin" in texts(page, ".track title"))
    open_view(page, "calls")
    page.wait_for_text(".calls-view tbody", "F$Sleep")
    open_view(page, "map")
    page.wait_for_text(".spaces", "Spin")
    builtin.call("input.type", text="kill 5\n")
    page.wait(lambda: "Spin" not in page.text(".spaces"))


def test_without_os9_the_views_say_so(bare, open_page):
    page = open_page(bare)
    for name in ("processes", "map", "modules"):
        open_view(page, name)
        page.wait_for_text(f"#view-{name} .problem", "OS-9 is not running")


def test_a_module_and_a_file_named_like_html_stay_text(builtin, open_page, tmp_path):
    markup = "<img src=x>"
    (tmp_path / f"{markup}.asm").write_text(
        f"""
        mod size,name,Prgrm+Objct,ReEnt,start,256
name    fcs /Placeholder/
start   leax text,pcr ; {markup}
        ldy #11
        lda #1
        os9 I$WritLn
idle    bra idle
text    fcc /{markup}/
        emod
size    equ *
"""
    )
    builtin.call("os9.launch", path=f"{markup}.asm")
    page = open_page(builtin)
    page.wait_for_text(".listing .current", markup)
    page.wait_for_text("#state", markup)

    name = markup[:-1].encode() + bytes([ord(">") | 0x80])
    builtin.call("memory.write", address="name", data=name.hex())
    builtin.call("exec.run", seconds=1)
    open_view(page, "calls")
    button(page, "Look back").click()
    page.wait_for_text(".calls-view tbody", f'data="{markup}')
    for view in ("processes", "map", "modules"):
        open_view(page, view)
        page.wait_for_text(f"#view-{view}", markup)
    page.wait_for_text("#timeline", markup)
    command(page, "mdir")
    page.wait_for_text("#command-line [role=log]", markup)
    assert page.js("return document.images.length") == 0
