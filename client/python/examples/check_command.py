"""Boots OS-9, types a command, and fails unless its output holds some text.

    python3 check_command.py "hanoi 3" "7 moves"          # on the built-in system
    python3 check_command.py dir CMDS nos9-l2-6809.dsk    # on a disk, with any draigd options
"""

import re
import sys

import draig


def run_to_prompt(machine: draig.Client, since: int) -> str:
    """Runs until the shell wants a command, and returns what has been written up to then."""
    for _ in range(300):
        machine.call("exec.run", seconds=1)
        text: str = machine.call("console.read", since=since)["text"]
        output, _feed, last_line = text.rpartition("\n")
        if re.search(r"time *\? *$", last_line, re.IGNORECASE):
            machine.call("input.type", text="\n")
        elif re.fullmatch(r"(OS9:|\{.*\}\S*:|\w*[$>]) ?", last_line):
            return output
    sys.exit(f"no prompt in five emulated minutes, after:\n{text}")


def main(command: str, expected: str, *daemon_arguments: str) -> None:
    with draig.start("--paused", *daemon_arguments) as machine:
        run_to_prompt(machine, 0)
        since = machine.call("console.read")["next"]
        machine.call("input.type", text=command + "\n")
        output = run_to_prompt(machine, since)
    print(output)
    if expected.lower() not in output.lower():
        sys.exit(f"{command} did not print {expected!r}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
