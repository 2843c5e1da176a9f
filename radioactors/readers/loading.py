"""`load_network`: from a file, standard input, a spec or a graph, to a simple graph."""

import os
import warnings
from typing import NamedTuple, TypeAlias, Unpack

from radioactors.networks import specs
from radioactors.networks.connectivity import directed_graph, largest_component_of, simple_graph
from radioactors.networks.graph import Graph, GraphLike, Network, as_graph
from radioactors.readers.assembly import assemble
from radioactors.readers.builder import Builder
from radioactors.readers.detection import read_file
from radioactors.readers.options import ReadKeywords, ReadOptions
from radioactors.support.errors import InputError, NetworkWarning
from radioactors.support.flags import takes
from radioactors.support.garbage import rare_garbage_collection
from radioactors.support.numpy_values import without_numpy

NetworkSource: TypeAlias = "Graph | Network | str | os.PathLike[str]"


class Reading(NamedTuple):
    """A graph that has been loaded, with the facts of how it was read."""

    graph: GraphLike
    facts: dict[str, str]
    """How the input was read: its format, encoding, header and so on."""

    @property
    def network(self) -> Network:
        return Network.of(self.graph)


@takes(ReadOptions)
def load_network(
    source: NetworkSource, *, seed: int = 0, directed: bool = False, **options: Unpack[ReadKeywords]
) -> Graph:
    """Read a file (``-`` is standard input) or build a spec, as a simple undirected graph.

    Names from a file are strings; a spec's nodes are 0 to n - 1. Positions, where they are known,
    are the node attribute ``pos``, and what was measured of a link is in its ``quality`` and
    ``prr``. Whatever had to be dropped or inferred is reported in one `NetworkWarning`. A file that
    could mean two graphs raises an `InputError` that names the option to pass.

    Args:
        source: A path, a spec or a graph.
        seed: For the random families, unless the spec has its own.
        directed: Keep the links' directions, in a ``networkx.DiGraph``.

    {options}

    Returns:
        A ``networkx.Graph``, or with `directed` a ``networkx.DiGraph``.

    >>> len(load_network("grid:30x30"))
    900
    """
    with rare_garbage_collection():
        return as_graph(
            load(
                source, ReadOptions.of(options), without_numpy(seed), directed, wants_graph=True
            ).graph
        )


def is_spec(source: object) -> bool:
    return isinstance(source, str) and not os.path.isfile(source) and specs.looks_like_spec(source)


def load(
    source: NetworkSource,
    options: ReadOptions,
    seed: int,
    directed: bool = False,
    tell_all: bool = False,
    wants_graph: bool = False,
) -> Reading:
    """Read any source of a network. With `tell_all`, the warning lists even safe inferences."""
    if isinstance(source, str | os.PathLike) and not is_spec(source):
        graph, facts = _read(os.fspath(source), options, directed, tell_all, wants_graph)
    elif options.quality is not None or options.min_quality is not None:
        raise InputError("--quality and --min-quality are for a file with measured links")
    elif isinstance(source, str):
        with rare_garbage_collection():
            graph = specs.generate(source, seed, options.limits)
            facts = {"format": "spec"}
    else:
        graph = source  # type: ignore[assignment]
        facts = {"format": "graph"}
    graph = directed_graph(as_graph(graph)) if directed else simple_graph(graph)
    if options.largest_component:
        size = len(graph)
        graph = largest_component_of(as_graph(graph))
        facts["kept"] = f"the largest component, {len(graph)} of {size} nodes"
    return Reading(graph, facts)


def _read(
    path: str, options: ReadOptions, directed: bool, tell_all: bool, wants_graph: bool
) -> Reading:
    name = "standard input" if path == "-" else path
    builder = Builder(options)
    try:
        with rare_garbage_collection():
            read_file(path, builder)
            graph = assemble(builder, directed, wants_graph)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except RecursionError:
        raise InputError(f"{name}: the nesting is too deep to read") from None
    if told := builder.notes + builder.warnings if tell_all else builder.warnings:
        warnings.warn(f"{name}: {'; '.join(told)}", NetworkWarning, stacklevel=5)
    return Reading(graph, builder.facts)
