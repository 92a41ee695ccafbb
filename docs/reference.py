"""Writes the generated parts of protocol.md and commands.md from the built programs.

Run it as `cmake --build build --target reference`. With --check it changes nothing, and fails
with a diff if a page is out of date.
"""

import argparse
import difflib
import json
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

Entry = dict[str, Any]

DOCS = Path(__file__).resolve().parent
MARKER = "<!-- The rest is generated: cmake --build build --target reference -->\n"
FIRST_AREAS = ["server", "machine", "exec", "cpu", "memory", "code", "expr", "break"]


def output_of(*command: object, commands: str = "") -> str:
    words = [str(word) for word in command]
    return subprocess.run(
        words, input=commands, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def prose(text: str) -> str:
    """Keeps Markdown from reading dollars as maths, or angle brackets as tags."""
    parts = text.split("`")
    for character in "$<*":
        parts[::2] = [part.replace(character, "\\" + character) for part in parts[::2]]
    return "`".join(parts)


def table(headings: list[str], rows: Iterable[list[str]]) -> list[str]:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    head = ["| " + " | ".join(headings) + " |", "|---" * len(headings) + "|"]
    return [*head, *lines, ""] if lines else []


def type_of(field: Entry) -> str:
    if "choices" in field:
        text = ", ".join(f"`{choice}`" for choice in field["choices"])
    elif field["type"] == "array":
        text = f"array of {field.get('item', 'object')}"
    else:
        text = field["type"]
    if "maximum" in field:
        text += f", {field.get('minimum', 0)} to {field['maximum']}"
    return text + ("; required" if field.get("required") else "")


def field_rows(fields: list[Entry], prefix: str = "") -> Iterator[list[str]]:
    for field in fields:
        name = prefix + field["name"]
        yield [f"`{name}`", type_of(field), prose(field.get("summary", ""))]
        separator = "[]." if field["type"] == "array" else "."
        yield from field_rows(field.get("fields", []), name + separator)


def message(arrow: str, **members: object) -> str:
    return f"{arrow} {json.dumps({'jsonrpc': '2.0', **members}, ensure_ascii=False)}"


def anchor(heading: str) -> str:
    return "#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def describe_method(method: Entry, stop: list[Entry]) -> list[str]:
    result = method["result"]
    is_stop = all(field in result for field in stop)
    rows = field_rows([field for field in result if not is_stop or field not in stop])
    return [
        f"### {method['name']}\n",
        prose(method["summary"]) + "\n",
        *table(["Parameter", "Type", "Meaning"], field_rows(method["params"])),
        *(["The result is a stop, as in [stopped](#stopped).\n"] if is_stop else []),
        *table(["Result", "Type", "Meaning"], rows),
        "```",
        message("-->", id=1, method=method["name"], params=method["example"]),
        message("<--", id=1, result=method["example_result"]),
        "```\n",
    ]


def describe_event(event: Entry) -> list[str]:
    return [
        f"### {event['name']}\n",
        prose(event["summary"]) + "\n",
        *table(["Field", "Type", "Meaning"], field_rows(event["params"])),
        "```",
        message("<--", method=event["name"], params=event["example"]),
        "```\n",
    ]


def links(entries: Iterable[Entry]) -> str:
    return ", ".join(f"[{entry['name']}]({anchor(entry['name'])})" for entry in entries)


def area_of(method: Entry) -> str:
    return str(method["name"]).split(".")[0]


def protocol_page(build: Path) -> list[str]:
    description = json.loads(output_of(build / "draigd", "--describe"))
    areas: dict[str, list[Entry]] = {area: [] for area in FIRST_AREAS}
    for method in sorted(description["methods"], key=area_of):
        areas.setdefault(area_of(method), []).append(method)
    events = description["events"]
    stop = next(event["params"] for event in events if event["name"] == "stopped")

    index = [[area, links(methods)] for area, methods in areas.items()]
    lines = ["## Index\n", *table(["Area", "Methods"], [*index, ["events", links(events)]])]
    lines.append("## Methods\n")
    for methods in areas.values():
        for method in methods:
            lines += describe_method(method, stop)
    lines.append("## Events\n")
    for event in events:
        lines += describe_event(event)
    return lines


def commands_page(build: Path) -> list[str]:
    def help_on(topics: list[str]) -> list[str]:
        script = "".join(f"help {topic}\necho ====\n" for topic in topics)
        text = output_of(build / "draig", "run", "--machine", "bare", "--paused", commands=script)
        return text.split("====\n")[:-1]

    groups: dict[str, list[str]] = {}
    for line in help_on(["all"])[0].splitlines():
        if line.startswith(" "):
            groups[list(groups)[-1]].append(line.strip().split("  ")[0])
        else:
            groups[line] = []

    index = [[f"[{title}]({anchor(title)})", ", ".join(names)] for title, names in groups.items()]
    lines = table(["Group", "Commands"], index)
    for title, names in groups.items():
        lines += [f"## {title}\n", "```"]
        for text in help_on(names):
            usage, *rest = text.split("\n\n")[0].splitlines()
            lines += [usage, *("    " + line for line in rest)]
        lines.append("```\n")
    return lines


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds draigd and draig")
    parser.add_argument("--check", action="store_true")
    options = parser.parse_args()

    status = 0
    for name, generate in ("protocol.md", protocol_page), ("commands.md", commands_page):
        old = (DOCS / name).read_text(encoding="utf-8")
        new = old.split(MARKER)[0] + MARKER + "\n" + "\n".join(generate(options.build))
        if not options.check:
            (DOCS / name).write_text(new, encoding="utf-8")
        elif new != old:
            diff = difflib.unified_diff(old.splitlines(True), new.splitlines(True), name, name)
            sys.stdout.writelines(diff)
            print(f"docs/{name} is out of date: cmake --build build --target reference")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
