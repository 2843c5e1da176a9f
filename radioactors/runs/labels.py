"""Getting a run's labels: from the oracle, or from the user in its place."""

import os
import reprlib
from collections.abc import Mapping
from typing import Any

from radioactors.model.labels import is_bit_string
from radioactors.networks.graph import Network
from radioactors.readers.node_tables import LabelTable, read_labels
from radioactors.runs.callbacks import BEFORE_THE_RUN, Facts
from radioactors.runs.problem import Problem
from radioactors.support.errors import InputError, UserCodeError
from radioactors.support.files import PathLike


def labels_for(problem: Problem) -> list[str]:
    given = problem.options.labels
    network = problem.network
    if given is not None:
        return given_labels(given, network, exact=problem.is_checked)

    callbacks = problem.callbacks
    on_offer = callbacks.for_oracle.intersection([*BEFORE_THE_RUN, *problem.params, "inputs"])
    if problem.options.oracle is None and "oracle" not in callbacks.oracle.needs:
        on_offer.remove("oracle")  # so that the oracle's own default holds
    if not on_offer.issuperset(callbacks.oracle.needs):
        callbacks.oracle.require_among([*BEFORE_THE_RUN, *problem.params, "inputs"])

    def fact(name: str) -> object:
        return problem.by_name(problem.inputs) if name == "inputs" else problem.fact(name)

    labels = callbacks.oracle(network, facts=Facts(on_offer, fact))
    try:
        return _checked(labels, network, exact=False)
    except InputError as error:
        raise UserCodeError(*error.args) from None


def given_labels(
    given: Mapping[Any, str] | PathLike, network: Network, exact: bool = True
) -> list[str]:
    """The user's own labels in node order. They may be in a file."""
    labels = read_labels(given) if isinstance(given, str | os.PathLike) else given
    return _checked(labels, network, exact=exact or isinstance(labels, LabelTable))


def _checked(labels: object, network: Network, exact: bool) -> list[str]:
    """The labels in node order, if there is a bit string for every node.

    `exact` is for labels that the user gave. Their keys may be the nodes' names as text, and a key
    that names no node is an error.
    """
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
