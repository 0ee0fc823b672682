from pathlib import Path

import click

from satmatch.api.structure import matching_lattice, rotation_poset
from satmatch.cli.options import TIME_LIMIT, Request, request_options
from satmatch.cli.outputs import json_option, output_option
from satmatch.cli.printing import as_json, destination, note, shown, table
from satmatch.errors import counted
from satmatch.formats.diagrams import SUFFIXES, write_diagram
from satmatch.formats.diagrams.diagram import Diagram
from satmatch.options.solving import PROBLEM

# With no stability there would be nothing to show.
_STABILITY = PROBLEM["stability"]._replace(
    choices=("weak", "strong", "super"), help="What blocks where there are ties."
)


@click.command("rotations")
@request_options({"stability": _STABILITY}, TIME_LIMIT)
@click.option("--lattice", is_flag=True, help="Show the stable matchings themselves, where they are few.")
@json_option
@output_option(f"Write to this file: {', '.join(SUFFIXES)}, .json or .txt.")
def command(request: Request, lattice: bool, as_data: bool, output: str | None) -> None:
    """Print or draw the rotation poset of a two-sided instance with strict lists."""
    request.prepare_outputs(output)
    suffix = Path(output or "").suffix.lower()
    if suffix not in ("", ".json", ".txt", *SUFFIXES):
        raise click.UsageError(f"cannot write {suffix}; choose from {', '.join(SUFFIXES)}, .json, .txt")
    if as_data and suffix in SUFFIXES:
        raise click.UsageError(f"--json contradicts a {suffix} file")
    limit = request.options(TIME_LIMIT).get("time_limit")  # on strict lists, every stability is the same
    graph = (matching_lattice if lattice else rotation_poset)(
        request.plan or request.instance, time_limit=limit
    )
    diagram = Diagram(graph, lattice, shown)
    if output is not None and suffix in SUFFIXES:
        write_diagram(diagram, output)
    else:
        with destination(output) as emit:
            emit(as_json(_data(diagram)) if as_data or suffix == ".json" else _table(diagram))
    note(counted(len(graph), diagram.noun))


def _data(diagram: Diagram) -> dict[str, object]:
    nodes = [{"id": node, **diagram.attributes(node)} for node in diagram.graph]
    return {f"{diagram.noun}s": nodes, "edges": list(diagram.graph.edges)}


def _table(diagram: Diagram) -> str:
    graph, amount = diagram.graph, "sum" if diagram.is_lattice else "change"
    rows = [
        [
            node,
            " ".join(map(str, sorted(graph.predecessors(node)))) or None,
            *diagram.amounts(node),
            ", ".join(diagram.moves(node)),
        ]
        for node in graph
    ]
    last = "pairs" if diagram.is_lattice else "moves"
    return table([diagram.noun, "after", f"left {amount}", f"right {amount}", last], rows)
