"""Calling a user's function with what it asks for, by the names of its arguments."""

import inspect
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from inspect import Parameter
from typing import TYPE_CHECKING, Any

from radioactors.support.errors import InputError, blamed_on, unknown

if TYPE_CHECKING:  # the command line imports this module, and must start without NetworkX
    from radioactors.networks.graph import Network

Facts = Mapping[str, Callable[[], object]]
"""What is on offer, by name. Each is worked out only if it is asked for."""


class Asker:
    """A function, whose first `leading` arguments go by place and whose others go by name."""

    def __init__(self, function: Callable[..., Any], leading: int, role: str) -> None:
        self.function, self.role = function, role
        try:
            parameters = _parameters_of(function)
        except TypeError:  # it cannot be hashed
            parameters = _parameters_of.__wrapped__(function)
        by_place = [p for p in parameters if p.kind <= Parameter.POSITIONAL_OR_KEYWORD][:leading]
        self.asks: dict[str, Parameter] = {
            p.name: p
            for p in parameters
            if p not in by_place and p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
        }

    def needs(self, name: str) -> bool:
        """Whether it asks for `name`, and has no default for it."""
        return name in self.asks and self.asks[name].default is Parameter.empty

    def require_among(self, on_offer: Collection[str]) -> None:
        for name in self.asks:
            if self.needs(name) and name not in on_offer:
                raise InputError(f"{self.role} asks for an {unknown('argument', name, on_offer)}")

    def __call__(self, network: "Network", *arguments: object, facts: Facts) -> Any:
        self.require_among(facts)
        keywords = {name: facts[name]() for name in self.asks if name in facts}
        graph = network.argument_for(self.function)
        with blamed_on(self.role):
            return self.function(graph, *arguments, **keywords)


@lru_cache(maxsize=64)
def _parameters_of(function: Callable[..., Any]) -> list[Parameter]:
    """Remembered, as this would take a fifth of a tiny run."""
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):  # some built-in functions have no signature
        return []
