"""The course's tasks. Their claims are the budgets that a solution must keep.

A student's `search` and the teacher's `mark` both use this file. In a claim, `lg` is the bit length
of n, and `ecc` is the distance from the source to the farthest node.
"""

from dataclasses import replace

import radioactors as ra


def _with_budgets(task: str, *claims: str) -> ra.Task:
    return replace(ra.get_task(task), claims=claims)


BROADCAST = _with_budgets("broadcast", "label_bits <= lg", "rounds <= n")
GATHER = _with_budgets("gather", "label_bits <= lg", "rounds <= n")
FEW_LABELS = _with_budgets("broadcast", "label_bits <= 1", "rounds <= ecc + 2")
SIZE = _with_budgets("size", "label_bits <= 2", "rounds <= 2*n")
DECAY = _with_budgets("broadcast", "distinct_labels <= 1", "failure <= 1/n", "rounds <= 6*n*lg**2")
NO_LABELS = _with_budgets("broadcast", "label_bits <= 0", "used_coins <= 0", "rounds <= ecc + 150")
