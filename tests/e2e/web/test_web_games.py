"""Real programs, played in a real browser. Each test leaves a screenshot in its folder."""

import pytest

pytest.importorskip("selenium")
from live_screen import LiveScreen  # noqa: E402


def wait_for_seconds(screen, machine, seconds):
    """Waits while the machine runs for that long, in emulated time."""
    until = machine.call("machine.status")["seconds"] + seconds
    screen.page.wait(lambda: machine.call("machine.status")["seconds"] > until)


def run_ahead(machine, seconds):
    machine.call("exec.run", seconds=seconds)
    machine.call("exec.continue")


def test_a_dropped_dino_disk_starts_and_the_dinosaur_jumps(start, media, open_page, tmp_path):
    machine = start("--rom-dir", media(), paused=False)
    screen = LiveScreen(open_page(machine))
    screen.drop("dino.dsk", media("dino.dsk").read_bytes())
    screen.page.wait_for_text("body", "started from dino.dsk")
    run_ahead(machine, 22)
    wait_for_seconds(screen, machine, 0.2)
    screen.actions().send_keys(" ").perform()  # This leaves the title.
    wait_for_seconds(screen, machine, 2)

    score_has_changed = screen.watch(160, 80, 80, 24)
    has_jumped = screen.watch(130, 320, 60, 30)
    wait_for_seconds(screen, machine, 0.5)
    assert not score_has_changed() and not has_jumped()
    screen.actions().send_keys(" ").perform()
    screen.page.wait(score_has_changed)
    screen.actions().key_down(" ").perform()
    screen.page.wait(has_jumped)
    screen.page.screenshot(tmp_path / "dino.png")
    screen.actions().key_up(" ").perform()


def test_canyon_climber_walks_with_the_mouse(start, media, open_page, tmp_path):
    machine = start("--machine", "coco2", "--rom-dir", media(), media("canyon.ccc"))
    run_ahead(machine, 8)
    screen = LiveScreen(open_page(machine))
    has_taken_a_life = screen.watch(100, 418, 14, 14)
    has_walked = screen.watch(100, 344, 30, 4)  # Only the climber's head reaches this high.
    screen.click()
    wait_for_seconds(screen, machine, 0.5)
    assert not has_taken_a_life()  # The first click only gives the picture the focus.
    screen.click()
    screen.page.wait(has_taken_a_life)
    assert not has_walked()
    screen.point_at(600, 240).perform()
    screen.page.wait(has_walked)
    screen.page.screenshot(tmp_path / "canyon.png")


@pytest.mark.parametrize("interface, tolerance", [("none", 12), ("tandy", 5)])
def test_multi_vue_follows_the_mouse(start, media, open_page, tmp_path, interface, tolerance):
    disk = media("multivue-becker.dsk")
    if interface == "tandy":
        disk.write_bytes(disk.read_bytes().replace(b"PTRRES=0", b"PTRRES=1"))
    machine = start("--drivewire", disk, "--hires-joystick", interface)
    run_ahead(machine, 60)
    screen = LiveScreen(open_page(machine))
    screen.click()

    def point_at(x, y):
        """The pointer of OS-9, which has 640 by 192 places, ends up under the mouse."""

        def has_followed():
            packet = machine.call("memory.read", address=0x1054, length=4, space="system")["data"]
            across, down = 40 + int(packet[:4], 16), 48 + 2 * int(packet[4:], 16)
            return abs(across - x) <= tolerance and abs(down - y) <= tolerance

        screen.point_at(x, y).perform()
        screen.page.wait(has_followed, (x, y))
        wait_for_seconds(screen, machine, 0.3)

    for x, y in (650, 400), (300, 200), (95, 76):
        point_at(x, y)
    shows_files = screen.watch(150, 60, 300, 60)
    screen.actions().click().perform()  # on the icon of /DD
    screen.page.wait(shows_files)
    wait_for_seconds(screen, machine, 3)
    screen.page.screenshot(tmp_path / "multi-vue.png")
