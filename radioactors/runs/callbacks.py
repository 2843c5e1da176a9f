"""Calling a user's function with what it asks for, by the names of its arguments."""

import inspect
import warnings
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from inspect import Parameter
from typing import TYPE_CHECKING, Any, NamedTuple

from radioactors.support.errors import InputError, blame, unknown

if TYPE_CHECKING:  # the command line imports this module, and must start without NetworkX
    from radioactors.networks.graph import Network

# How alike two names must be, by difflib's measure, to suggest a misspelling. `first_herd` and
# `first_heard` score 0.95, while `rounds` and `root` score 0.4.
_NEARLY = 0.85


class Facts(NamedTuple):
    """The things that a user's function may ask for. Each is worked out only if it is asked for."""

    names: Collection[str]
    get: Callable[[str], Any]


class Injector:
    """Calls a user's function, and turns whatever it raises into an error that names its `role`.

    The first `leading` arguments, such as the graph and the outputs, are passed by position. Each
    other argument is looked up by its name among the `Facts`.
    """

    def __init__(
        self, function: Callable[..., Any], leading: int, role: str, may_refuse: bool = False
    ) -> None:
        self.function, self.role, self._may_refuse = function, role, may_refuse
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):  # some built-in functions have no signature
            parameters = []
        by_place = [p for p in parameters if p.kind <= Parameter.POSITIONAL_OR_KEYWORD][:leading]
        self.asks: Mapping[str, Parameter] = {
            p.name: p
            for p in parameters
            if p not in by_place and p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
        }
        self.needs = [name for name, p in self.asks.items() if p.default is Parameter.empty]
        """The arguments that have no default."""

    def require_among(self, on_offer: Collection[str]) -> None:
        for name in self.needs:
            if name not in on_offer:
                raise InputError(f"{self.role} asks for an {unknown('argument', name, on_offer)}")

    def warn_of_near_misses(self, on_offer: Collection[str]) -> None:
        """A misspelt argument that has a default would silently keep that default."""
        for name in self.asks:
            is_unmet = name not in on_offer and name not in self.needs
            if is_unmet and (close := get_close_matches(name, on_offer, n=1, cutoff=_NEARLY)):
                warnings.warn(
                    f"{self.role} has the argument {name!r}, which will keep its default; "
                    f"did you mean {close[0]!r}?",
                    stacklevel=2,
                )

    def __call__(self, network: "Network", *arguments: object, facts: Facts) -> Any:
        on_offer, get = facts
        self.require_among(on_offer)
        keywords = {name: get(name) for name in self.asks if name in on_offer}
        graph = network.argument_for(self.function)
        try:
            return self.function(graph, *arguments, **keywords)
        except (Exception, SystemExit) as error:
            blame(self.role, error, self._may_refuse)
