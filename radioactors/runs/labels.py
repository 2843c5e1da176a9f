"""Getting a run's labels: from the oracle, or from the user in its place."""

import os
import reprlib
from collections.abc import Mapping

from radioactors.model.labels import is_bit_string
from radioactors.networks.graph import Network
from radioactors.runs.node_tables import LabelTable, read_labels
from radioactors.runs.parameters import FOR_ORACLES
from radioactors.runs.problem import Problem
from radioactors.support.errors import InputError


def labels_for(problem: Problem) -> list[str]:
    given, network = problem.options.labels, problem.network
    if isinstance(given, str | os.PathLike):
        given = read_labels(given)
    if given is not None:
        return _checked(given, network, exact=problem.is_checked or isinstance(given, LabelTable))

    oracle, facts = problem.functions.oracle, problem.facts()
    facts["inputs"] = lambda: problem.by_name(problem.inputs)
    if problem.options.oracle is None and not oracle.needs("oracle"):
        del facts["oracle"]
    # Any other argument that has a default keeps it.
    offered = {
        name: fact
        for name, fact in facts.items()
        if name in FOR_ORACLES or _is_parameter(problem, name) or oracle.needs(name)
    }
    return _checked(oracle(network, facts=offered), network, exact=False)


def _is_parameter(problem: Problem, name: str) -> bool:
    argument = problem.functions.oracle.asks.get(name)
    return (
        name in problem.params and argument is not None and argument.kind is argument.KEYWORD_ONLY
    )


def _checked(labels: object, network: Network, exact: bool) -> list[str]:
    """With `exact`, names may be spelled as text, and no label may be left over."""
    if not isinstance(labels, Mapping):
        raise InputError(f"labels are a dict from nodes to bit strings, not {reprlib.repr(labels)}")
    if exact:
        labels = {network.names[network.find(name)]: label for name, label in labels.items()}
    listed = []
    distinct: dict[str, str] = {}  # equal labels become one object
    for name in network.names:
        try:
            label = labels[name]
        except KeyError:
            raise InputError(f"node {name!r} has no label; every node needs one") from None
        if type(label) is not str or (label not in distinct and not is_bit_string(label)):
            raise InputError(
                f"node {name!r} has the label {reprlib.repr(label)}, which is not a bit string "
                'such as "0101"; write a number k as f"{k:b}"'
            )
        listed.append(distinct.setdefault(label, label))
    return listed
