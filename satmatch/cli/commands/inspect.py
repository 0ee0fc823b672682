from collections.abc import Iterator
from typing import Any

import click

from satmatch.cli import exits
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option, wants_json
from satmatch.cli.printing import as_json, destination, shown, table


@click.command("inspect")
@request_options()
@json_option
@output_option()
def command(request: Request, as_data: bool, output: str | None) -> int:
    """Show how the input is read: each column's role, the open questions, the first lists and the totals."""
    request.prepare_outputs(output)
    reading = request.inspect().to_dict()
    with destination(output) as emit:
        emit(as_json(reading) if wants_json(as_data, output) else "\n\n".join(_paragraphs(reading)))
    return exits.ANSWERED if reading["ready"] else exits.BAD_INPUT


def _paragraphs(reading: dict[str, Any]) -> Iterator[str]:
    if reading["format"] != "tables":
        yield f"Format: {reading['format']}"
    yield from map(_sheet, reading["sheets"])
    for title, lines in (("Read as", reading["statement"]), ("Ignored", reading["ignored"])):
        if lines:
            yield _block(title, lines)
    for side, lists in (reading["first_lists"] or {}).items():
        title = "First lists" if reading["roommates"] else f"First lists, {side}"
        yield _block(title, [_list(each["name"], each["list"], each["length"]) for each in lists])
    if reading["totals"]:
        yield _block(
            "Totals", [f"{name.replace('_', ' ')}: {count:,}" for name, count in reading["totals"].items()]
        )
    yield from map(_question, reading["questions"])


def _block(title: str, lines: list[str]) -> str:
    return "\n".join([shown(title), *(f"  {shown(line)}" for line in lines)])


def _sheet(sheet: dict[str, Any]) -> str:
    name = sheet["file"] + (f"#{sheet['title']}" if sheet["title"] else "")
    title = f"{name}, as --{sheet['part'].replace('_', '-')}"
    rows = [
        [
            column["letter"],
            _cut(column["heading"], 40),
            _cut(column["sample"][0] if column["sample"] else "", 20),
            _role(column),
            column["evidence"],
        ]
        for column in sheet["columns"]
    ]
    lines = [line for line in (sheet["description"], *sheet["evidence"]) if line]
    return f"{_block(title, lines)}\n{table(['column', 'heading', 'first cell', 'role', 'why'], rows)}"


def _role(column: dict[str, Any]) -> str:
    return f"choice {column['order']}" if column["role"] == "choice" else column["role"]


def _cut(text: str, width: int) -> str:
    """Keeps both ends, since a form's headings differ only in the last words."""
    return text if len(text) <= width else f"{text[: width // 2 - 2]}...{text[-(width // 2 - 1) :]}"


def _list(name: str, ties: list[list[str]], length: int) -> str:
    more = length - sum(map(len, ties))
    return f"{name}: {' > '.join(map(' = '.join, ties)) or '(empty)'}" + (
        f", and {more:,} more" if more else ""
    )


def _question(question: dict[str, Any]) -> str:
    where = ", ".join(filter(None, (question["file"], question["place"])))
    title = "Open question" if question["answers"] else "Error"
    answers = [f"{answer['flags']}  {answer['when']}" for answer in question["answers"]]
    return _block(f"{title}: {where + ': ' if where else ''}{question['text']}", answers)
