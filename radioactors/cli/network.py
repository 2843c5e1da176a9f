"""``radioactors network``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from radioactors.cli.common import print_json
from radioactors.cli.flags import AsJson, NetworkName, ReadFlags
from radioactors.readers.options import ReadOptions
from radioactors.support.display import counted, table


def network(
    network: NetworkName,
    reading: ReadFlags,
    seed: Annotated[int, Option(metavar="N", help="For random specs.")] = 0,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Save as .graphml, .csv, .tsv or .txt."),
    ] = None,
    as_json: AsJson = False,
) -> bool:
    """Say how a network was read, and save it in a clean form."""
    from radioactors.networks.connectivity import describe_components, overview
    from radioactors.networks.graph import as_graph
    from radioactors.readers.loading import load
    from radioactors.readers.saving import save_network
    from radioactors.support.files import check_outputs

    check_outputs(output, inputs=(network,))
    read = load(network, ReadOptions(**reading), seed, tell_all=True)
    graph, facts = read
    counts = overview(read.network)
    if output:
        save_network(as_graph(graph), output)
    if as_json:
        print_json({"network": network, **facts, **counts})
        return True
    components = counts["piece_sizes"]
    needed = counts["connecting_range"]
    placed = counts["nodes_with_positions"]
    degrees = "{min_degree:,} to {max_degree:,}, mean {mean_degree:.2f}".format(**counts)
    if counts["positions"]:
        positions = "known"
    elif placed:
        positions = f"of {counted(placed, 'node')}"
    else:
        positions = "none"
    rows = [
        *facts.items(),
        ("nodes", f"{counts['nodes']:,}, such as {', '.join(map(repr, counts['first_nodes']))}"),
        ("edges", f"{counts['edges']:,}"),
        ("components", describe_components(components) if components[1:] else "1, connected"),
        *([("connects at", f"a range of {needed:.10g}")] if needed else []),
        ("degrees", degrees),
        ("positions", positions),
        *_qualities(counts),
    ]
    print(table(rows))
    return True


def _qualities(counts: dict[str, Any]) -> list[tuple[str, str]]:
    if counts["quality"] is None:
        return []
    highest = counts["connecting_quality"]
    return [
        ("quality", "{quality}, from {min_quality:g} to {max_quality:g}".format(**counts)),
        (
            "connected",
            "at no threshold" if highest is None else f"up to --min-quality {highest:.15g}",
        ),
    ]
