"""DIMACS: a line ``p edge N M``, then lines ``e U V`` or ``a U V W``, or bare pairs as in PACE."""

from radioactors.readers.builder import Builder
from radioactors.readers.formats.lines import declare_nodes, lines_of
from radioactors.readers.text import Text
from radioactors.support.display import counted
from radioactors.support.errors import InputError


def read(text: Text, builder: Builder) -> None:
    lines = lines_of(text, comments=("c", "C", "%", "#"))
    problem = next(lines, None)
    if problem is None or problem.words[0].lower() != "p":
        raise InputError("a DIMACS file begins with a line such as `p edge 5 7`")
    size = problem.count_at(2)
    promised = problem.count_at(3)
    listed = 0
    declare_nodes(size, builder)

    links: set[frozenset[str]] = set()
    for line in lines:
        kind = line.words[0].lower()
        if kind not in ("n", "v", "d", "x"):  # these describe nodes and parameters
            first = 1 if kind in ("e", "a") else 0
            ends = line.node_at(first, size), line.node_at(first + 1, size)
            builder.directed = kind == "a"
            listed = listed + 1
            builder.link(*ends, line.weight_at(first + 2))
            links.add(frozenset(ends))
    # Published files differ on whether an edge counts once, or once for each direction.
    if promised not in (listed, len(links)):
        if (promised, len(frozenset[str]().union(*links))) != (2 * len(links), size):
            problem.refuse(f"it promises {counted(promised, 'edge')}, but the file has {listed}")
        builder.warnings.append(
            f"line {problem.number} promises twice the {counted(len(links), 'edge')} found"
        )
