"""Limits that make an absurd input fail at once, instead of filling the memory."""

from dataclasses import asdict, dataclass

from radioactors.support.errors import InputError, require_integer
from radioactors.support.numpy_values import convert_fields


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The largest network that `load_network` accepts.

    >>> Limits(nodes=20_000_000).edges
    30000000
    """

    bytes: int = 512 * 2**20
    """The size of a file, after decompression."""
    nesting: int = 100
    """The depth of brackets or elements in JSON, XML, GML and DOT."""
    nodes: int = 5_000_000
    """The number of nodes."""
    edges: int = 30_000_000
    """The number of edges."""

    def __post_init__(self) -> None:
        convert_fields(self)
        for name, value in asdict(self).items():
            require_integer(f"the limit on {name}", value, minimum=1)


def enforce(limits: Limits, **amounts: float) -> None:
    """Refuse any amount that is past the limit of the same name."""
    for name, amount in amounts.items():
        limit = getattr(limits, name)
        if amount > limit:
            raise InputError(
                f"past the limit of {limit:,} on {name}; if you mean it, raise the limit with "
                f"--limit {name}=N, or in Python limits=ra.Limits({name}=N)"
            )
