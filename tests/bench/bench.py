"""Measures the real daemon against its targets. docs/performance.md gives the method.

$DRAIG_MEDIA names a folder of ROMs and disks, and $XROAR an XRoar binary. Without them, the figures
that need them are skipped, and a sieve stands in for BASIC.
"""

import argparse
import os
import platform
import re
import shutil
import sys
import tempfile
from pathlib import Path

import debugging
import latency
import other_build
import scaling
import speed
import video
import web
from measure import ROOT, Bench, Failure

PARTS = {
    "speed": speed,
    "beside": other_build,
    "debugging": debugging,
    "video": video,
    "web": web,
    "latency": latency,
    "scaling": scaling,
}


def describe_host() -> str:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    model = models[0] if models else platform.machine()
    return f"{model}, {os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (all)")
    parser.add_argument("--rounds", type=int, default=5, help="tries for each figure (5)")
    parser.add_argument("--check", action="store_true", help="fail if a target is missed")
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="a build to compare with")
    options = parser.parse_args()
    for part in set(options.parts) - set(PARTS):
        parser.error(f"there is no part '{part}'")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if options.beside and not (options.beside / "draigd").exists():
        parser.error(f"there is no draigd in {options.beside}")
    xroar = os.environ.get("XROAR")
    if xroar and not (xroar := shutil.which(xroar)):
        parser.error("$XROAR does not name a program")
    media = os.environ.get("DRAIG_MEDIA")

    print(describe_host())
    with tempfile.TemporaryDirectory(prefix="draig-bench-") as folder:
        bench = Bench(
            Path(folder),
            Path(media).resolve() if media else None,
            os.path.abspath(xroar) if xroar else None,
            options.rounds,
            Path(os.environ.get("DRAIG_BUILD", ROOT / "build")).resolve(),
            options.beside and options.beside.resolve(),
        )
        for name in ("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
            os.environ[name] = folder  # keeps the user's own ROMs and settings out of it
        for name in options.parts or PARTS:
            print(f"\n{name.capitalize()}")
            try:
                PARTS[name].run(bench)
            except Failure as failure:
                print(f"bench: {failure}", file=sys.stderr)
                return 1
    return 1 if options.check and bench.misses else 0


if __name__ == "__main__":
    sys.exit(main())
