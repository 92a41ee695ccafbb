"""Runs the fuzz targets: run.py BUILD [SECONDS [TARGET...]].

Each keeps its corpus, its log and any failing input in BUILD/fuzz/TARGET. To see a failure again,
run BUILD/fuzz_TARGET on that input.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from seeds import SEEDS, Sources


def fuzz(build, name, seconds, sources):
    folder = build / "fuzz" / name
    corpus, files = folder / "corpus", folder / "files"
    corpus.mkdir(parents=True, exist_ok=True)
    files.mkdir(exist_ok=True)
    for number, seed in enumerate(SEEDS[name](sources)):
        (corpus / f"seed-{number}").write_bytes(seed)
    flags = [f"-max_total_time={seconds}", "-timeout=20", "-max_len=40000", "-rss_limit_mb=4096"]
    with open(folder / "log", "w") as log:
        done = subprocess.run(
            [build / f"fuzz_{name}", *flags, f"-artifact_prefix={folder}/", corpus],
            cwd=files, stdout=log, stderr=log, env={**os.environ, "HOME": str(files)},
        )
    text = (folder / "log").read_text(errors="replace")
    runs, edges = (re.findall(r"^#(\d+)\s.*?cov: (\d+)", text, re.MULTILINE) or [(0, 0)])[-1]
    verdict = f"FAILED: see {folder / 'log'}" if done.returncode else "ok"
    print(f"{name:12} {runs:>9} runs {edges:>6} edges  {verdict}", flush=True)
    return done.returncode == 0


def main(build, seconds="120", *names):
    build = Path(build).resolve()
    unknown = set(names) - set(SEEDS)
    if unknown:
        sys.exit(f"no target {', '.join(unknown)}; there are {', '.join(SEEDS)}")
    sources = Sources(build)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda name: fuzz(build, name, seconds, sources), names or SEEDS))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
