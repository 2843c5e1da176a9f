"""DIMACS: a line ``p edge N M``, then lines ``e U V`` or ``a U V W``, or bare pairs as in PACE."""

from radioactors.networks.builder import Builder
from radioactors.networks.formats.lines import lines_of
from radioactors.networks.limits import enforce
from radioactors.support.errors import InputError


def read(text: str, builder: Builder) -> None:
    lines = lines_of(text, comments=("c", "C", "%", "#"))
    problem = next(lines, None)
    if problem is None or problem.words[0].lower() != "p":
        raise InputError("a DIMACS file begins with a line such as `p edge 5 7`")
    size, promised = problem.count_at(2), problem.count_at(3)
    enforce(builder.limits, nodes=size, edges=promised)

    links = []
    for line in lines:
        kind = line.words[0].lower()
        if kind not in ("n", "v", "d", "x"):  # these describe nodes and parameters
            first = 1 if kind in ("e", "a") else 0
            links.append((line.node_at(first, size), line.node_at(first + 1, size)))
            builder.directed |= kind == "a"
    # Published files differ on whether an edge counts once, or once for each direction.
    distinct = len({frozenset(link) for link in links})
    touched = len({node for link in links for node in link})
    if promised not in (len(links), distinct) and (promised, touched) != (2 * distinct, size):
        problem.refuse(f"{promised} edges are promised, but {len(links)} follow")
    if promised not in (len(links), distinct):
        builder.warnings.append(f"line {problem.number} promises twice the {distinct} edges found")

    for node in range(1, size + 1):
        builder.node(str(node))
    for link in links:
        builder.link(*link)
