"""Specs such as ``grid:30x30`` or ``regular:1000,degree=8,seed=2``."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from radioactors.networks import generators, hard_graphs
from radioactors.networks.graph import Adjacency, GraphLike, Network, adjacency
from radioactors.networks.limits import Limits, enforce
from radioactors.support.errors import InputError, unknown

TAKEN_BY = "`search` and `sweep` take a collection, and other commands one network"


@dataclass(frozen=True)
class Family:
    """A family of graphs that a spec can name, with its parameters and its generator."""

    usage: str
    summary: str
    build: Callable[..., GraphLike]
    extent: Callable[..., tuple[float, float]]
    """About how many nodes and edges `build` would make from the same arguments."""
    required: tuple[str, ...] = ("n",)
    optional: Mapping[str, Callable[[int], float]] = field(default_factory=dict)
    """Each with its default for n nodes."""
    fractional: tuple[str, ...] = ()
    seeded: bool = False
    is_implicit: bool = False
    """Whether its edges take no memory until they are listed."""
    near: Callable[[int], str] = str
    """The required arguments that give about n nodes."""


def _h_extent(degree: int, size: int) -> tuple[int, int]:
    copies, side = hard_graphs.h_dimensions(degree, size)
    return copies * (side**2 + 1), copies * (side**4 // 2 + side**2)


FAMILIES = {
    "path": Family("path:N", "a path", generators.path, lambda n: (n, n - 1)),
    "cycle": Family("cycle:N", "a cycle", generators.cycle, lambda n: (n, n)),
    "star": Family("star:N", "a hub and N - 1 leaves", generators.star, lambda n: (n, n - 1)),
    "complete": Family(
        "complete:N",
        "a clique",
        generators.complete,
        lambda n: (n, math.comb(n, 2)),
        is_implicit=True,
    ),
    "grid": Family(
        "grid:RxC",
        "R rows of C nodes",
        generators.grid,
        lambda rows, columns: (rows * columns, 2 * rows * columns - rows - columns),
        required=("rows", "columns"),
        near=lambda n: f"{round(n**0.5)}x{round(n**0.5)}",
    ),
    "ladder": Family("ladder:N", "N nodes on two rails", generators.ladder, lambda n: (n, 1.5 * n)),
    "tree": Family(
        "tree:N[,arity=2]",
        "a complete tree",
        generators.tree,
        lambda n, _: (n, n - 1),
        optional={"arity": lambda _: 2},
    ),
    "hypercube": Family(
        "hypercube:D",
        "the cube of dimension D, with 2^D nodes",
        generators.hypercube,
        lambda dimension: (2 ** min(dimension, 99), dimension * 2 ** min(dimension - 1, 99)),
        required=("dimension",),
        near=lambda n: str(max(1, round(math.log2(n)))),
    ),
    "geometric": Family(
        "geometric:N[,degree=12]",
        "a unit-disk graph on random points",
        generators.geometric,
        lambda n, degree: (n, n * min(degree, n) / 2),
        optional={"degree": lambda _: 12},
        fractional=("degree",),
        seeded=True,
    ),
    "gnp": Family(
        "gnp:N[,p=2ln(N)/N]",
        "G(n, p), with any components joined up",
        generators.gnp,
        lambda n, p: (n, math.comb(n, 2) * min(p, 1)),
        optional={"p": lambda n: 2 * math.log(n) / n},
        fractional=("p",),
        seeded=True,
    ),
    "regular": Family(
        "regular:N[,degree=4]",
        "a random regular graph",
        generators.regular,
        lambda n, degree: (n, n * min(degree, n) / 2),
        optional={"degree": lambda n: min(4, n - 1)},
        seeded=True,
    ),
    "barabasi-albert": Family(
        "barabasi-albert:N[,m=3]",
        "a preferential-attachment graph; `ba` for short",
        generators.barabasi_albert,
        lambda n, m: (n, n * min(m, n)),
        optional={"m": lambda _: 3},
        seeded=True,
    ),
    "gn": Family(
        "gn:N",
        "the paper's G_n; N is an even square",
        hard_graphs.g_n,
        lambda n: (n, math.comb(n, 2)),
        near=lambda n: str((2 * max(1, round(n**0.5 / 2))) ** 2),
    ),
    "h": Family(
        "h:DELTA,N",
        "the paper's H(Δ, n): a ring of copies of G_k",
        hard_graphs.h_graph,
        _h_extent,
        required=("delta", "n"),
        near=lambda n: f"16,{n}",
    ),
    "layered": Family(
        "layered:K",
        "a source over a bipartite graph with sides of K",
        hard_graphs.layered,
        lambda side: (2 * side + 1, side + side**2 / side.bit_length()),
        required=("side",),
        seeded=True,
        near=lambda n: str(max(1, n // 2)),
    ),
    "needs-go": Family(
        "needs-go:K",
        "the graph on which Executor needs its go bit",
        hard_graphs.needs_go,
        lambda k: (2 * k + 1 + math.comb(k, 2), k**2 + k),
        required=("k",),
        near=lambda n: str(max(1, round((2 * n) ** 0.5 - 1.5))),
    ),
}
COLLECTIONS = {
    "connected": "every connected graph of N nodes, for search and sweep",
    "trees": "every tree of N nodes, for search and sweep",
}
_ALIASES = {"ba": "barabasi-albert"}


def looks_like_spec(text: str) -> bool:
    name, colon, rest = text.partition(":")
    known = name.lower() in (*FAMILIES, *_ALIASES, *COLLECTIONS) or bool(colon and name == "edges")
    return known or bool(colon and re.fullmatch(r"[\w-]{2,}", name) and rest[:1].isdigit())


def _family(name: str) -> Family:
    family = FAMILIES.get(_ALIASES.get(name.lower(), name.lower()))
    if family is None:
        raise unknown("network family", name, [*FAMILIES, *_ALIASES, *COLLECTIONS, "edges"])
    return family


def lacks_size(spec: str) -> bool:
    """Return whether `spec` is a bare family, such as ``grid`` or ``regular:degree=8``."""
    name, _, rest = spec.partition(":")
    if name == "edges" or name.lower() in COLLECTIONS:
        return name != "edges" and not rest
    first = _family(name).required[0]
    return not re.match(r"\s*[\d.+-]", rest) and not re.search(rf"\b{first}=", rest)


def is_random(spec: str) -> bool:
    """Return whether the run's seed decides which network it is."""
    name = spec.partition(":")[0]
    return name != "edges" and _family(name).seeded and "seed=" not in spec


def with_size(spec: str, size: int) -> str:
    """Complete a bare family to about `size` nodes.

    >>> with_size("grid", 1000), with_size("regular:degree=8", 1000)
    ('grid:32x32', 'regular:1000,degree=8')
    """
    name, _, rest = spec.partition(":")
    if name.lower() in COLLECTIONS:
        return f"{name}:{size}"
    return f"{name}:{_family(name).near(size)}{',' if rest else ''}{rest}"


def generate(spec: str, seed: int, limits: Limits) -> GraphLike:
    """Build the network of `spec`. A seed in the spec overrides `seed`."""
    name, _, text = spec.partition(":")
    if name == "edges":
        return _listed(text, limits)
    if name.lower() in COLLECTIONS:
        raise InputError(f"{spec} is a collection of networks; {TAKEN_BY}")
    family = _family(name)
    try:
        given = _arguments(family, text)
        values = [given[key] for key in family.required]
        values += [given.get(key) or default(values[0]) for key, default in family.optional.items()]
        nodes, edges = family.extent(*values)
        enforce(limits, nodes=nodes, edges=0 if family.is_implicit else edges)
        graph = family.build(*values, *([given.get("seed", seed)] if family.seeded else []))
        if edges > limits.edges:
            return replace(Network.of(graph), limits=limits)
        return graph
    except InputError as error:
        raise InputError(f"{spec}: {error} ({family.usage} is {family.summary})") from None


def spec_of(neighbors: Adjacency) -> str:
    """Return the spec that gives exactly this network.

    >>> spec_of([[1, 2], [0], [0]]), spec_of([[]])
    ('edges:0-1,0-2', 'edges:0')
    """
    edges = [f"{u}-{v}" for u, nearby in enumerate(neighbors) for v in nearby if u < v]
    lone = [str(node) for node, nearby in enumerate(neighbors) if not nearby]
    return f"edges:{','.join(edges + lone)}"


def _listed(text: str, limits: Limits) -> Network:
    """Return the network of ``edges:0-1,1-2``. A number by itself is a node."""
    words = text.replace(" ", "").split(",")
    for word in words:
        if not re.fullmatch(r"\d{1,18}(-\d{1,18})?", word, re.ASCII):
            raise InputError(f"cannot read {word!r} as an edge; write edges:0-1,1-2,2-0")
    entries = [list(map(int, word.split("-"))) for word in words]
    names = sorted({node for entry in entries for node in entry})
    enforce(limits, nodes=len(names), edges=len(entries))
    number = {name: place for place, name in enumerate(names)}
    edges = [(number[entry[0]], number[entry[1]]) for entry in entries if entry[1:]]
    if loops := [names[one] for one, other in edges if one == other]:
        raise InputError(f"edges: node {loops[0]} cannot be its own neighbour")
    return generators.with_neighbors(adjacency(len(names), edges), names)


def _arguments(family: Family, text: str) -> dict[str, Any]:
    keys = [*family.required, *family.optional]
    words = re.split(r"[,:]|(?<=\d)[xX×](?=\d)", text) if text else []
    given: dict[str, Any] = {}
    for place, word in enumerate(words):
        key, _, value = word.strip().rpartition("=")
        if not key and place < len(keys):
            key = keys[place]
        if key not in (*keys, "seed") or key in given:
            raise InputError(f"cannot place {word!r}; write {family.usage}")
        given[key] = _number(key, value, fractional=key in family.fractional)
    if any(key not in given for key in family.required):
        raise InputError(f"a number is missing; write {family.usage}")
    return given


def _number(key: str, text: str, fractional: bool) -> float:
    try:
        value = float(text) if fractional else int(text)
    except ValueError:
        value = math.nan
    if not (0 < value < 1e18 or (key == "seed" and value == 0)):
        kind = "number" if fractional else "whole number"
        raise InputError(f"{key} must be a positive {kind}, not {text!r}")
    return value
