"""Runs a program and lists each instruction as FILE:LINE: ..., which editors turn into links.

    python3 trace_program.py multiply.asm [COUNT]
"""

import sys

import draig


def main(program: str, count: str = "100") -> None:
    with draig.start("--paused", program) as machine:
        for record in machine.trace(run={}, limit=int(count)):
            place = machine.call("symbols.lookup", address=record["pc"])
            where = "{file}:{line}".format(**place) if "line" in place else f"${record['pc']:04X}"
            print("{}: {text:20} D=${a:02X}{b:02X} X=${x:04X}".format(where, **record))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
