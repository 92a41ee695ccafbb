"""The web page in a real Chromium, with a full-screen animation on the CoCo 3 at real speed."""

from __future__ import annotations

import importlib
import statistics
import sys
import time
from typing import Any

from measure import HERE, ROOT, Bench, Daemon, cpu_seconds, peak_megabytes

SECONDS = 5
FIELD_MILLISECONDS = 1000 / 60
PRESSES = 21

# It gives the milliseconds from each press and release of a key to the picture whose border has
# changed. The guest looks at the keyboard once in a field, and that wait is included.
TIME_KEYS = """
    const screen = document.getElementById("screen"), delays = [];
    const border = () => screen.getContext("2d").getImageData(0, 240, 1, 1).data.join();
    const picture = () =>
        new Promise((done) => screen.addEventListener("picture", done, {once: true}));
    for (let i = 0; i < 2 * arguments[0]; i++) {
        await new Promise((done) => setTimeout(done, 150 + i));
        const before = border(), start = performance.now();
        const type = i % 2 ? "keyup" : "keydown";
        screen.dispatchEvent(new KeyboardEvent(type, {key: "a", code: "KeyA"}));
        while (border() === before) await picture();
        delays.push(performance.now() - start);
    }
    return delays;"""

COUNT_PICTURES = """
    window.pictures = 0;
    document.getElementById("screen").addEventListener("picture", () => pictures++);"""


def load_while_running(daemon: Daemon) -> float:
    """The percentage of a core that the daemon takes over some seconds."""
    started, before = time.monotonic(), cpu_seconds(daemon)
    time.sleep(SECONDS)
    return 100 * (cpu_seconds(daemon) - before) / (time.monotonic() - started)


def start_animation(bench: Bench, *flags: str) -> Daemon:
    daemon = bench.start("--machine", "coco3", "--speed", "real", *flags, HERE / "animation.asm")
    daemon.resume()
    return daemon


def measure_without_a_page(bench: Bench) -> None:
    with start_animation(bench) as plain, start_animation(bench, "--web-port", "0") as serving:
        time.sleep(2 * SECONDS)
        ratio = cpu_seconds(serving) / cpu_seconds(plain)
        bench.show("no page: CPU time, against no web port", ratio, "times", most=1.1)
        bench.show("  peak resident", peak_megabytes(serving), "MB", most=20)


def measure_page(bench: Bench, daemon: Daemon, page: Any) -> None:
    page.find("select[aria-label=Keyboard]")
    page.find("#screen").click()  # This also turns the sound on.
    page.js(COUNT_PICTURES)
    first_field, first_count = daemon.evaluate("beam.field"), page.js("return pictures")
    started = time.monotonic()
    load = load_while_running(daemon)
    fields, count = daemon.evaluate("beam.field") - first_field, page.js("return pictures")
    bench.show("a page, with sound: daemon", load, "% of a core", most=25)
    bench.show("  fields run", fields / (time.monotonic() - started), "a second", least=57)
    bench.show("  fields drawn", min(100, 100 * (count - first_count) / fields), "%", least=95)
    delays = [delay / FIELD_MILLISECONDS for delay in page.js(TIME_KEYS, PRESSES)]
    bench.show("  from a key to its picture, median", statistics.median(delays), "fields", most=3)
    bench.show("  from a key to its picture, longest", max(delays), "fields")
    bench.show("  peak resident", peak_megabytes(daemon), "MB")


def run(bench: Bench) -> None:
    measure_without_a_page(bench)
    sys.path.insert(0, str(ROOT / "tests" / "e2e"))
    try:
        web_page = importlib.import_module("web_page")
    except ImportError:
        bench.skip("a page", "Python's selenium")
        return
    driver = web_page.start_chromium()
    if not driver:
        bench.skip("a page", "chromium and chromedriver")
        return
    with driver, start_animation(bench, "--web-port", "0") as daemon:
        measure_page(bench, daemon, web_page.Page(driver, daemon.web_url))
