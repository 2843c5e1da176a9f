"""Identifiers: the slots on a node's path from the root of a tree.

They are strings with separators, since numbers of varying widths would clash side by side. A run of
equal slots is written once, with its length, so that a long path does not cost n² memory.

>>> child_of(child_of(child_of(ROOT, 2), 0), 0)
'r.2.0*2'
>>> parent_of('r.2.0*2')
'r.2.0'
"""

ROOT = "r"


def child_of(parent: str, slot: int) -> str:
    head, last_slot, count = _split_last_run(parent)
    return _join(head, last_slot, count + 1) if last_slot == str(slot) else f"{parent}.{slot}"


def parent_of(child: str) -> str:
    head, last_slot, count = _split_last_run(child)
    return _join(head, last_slot, count - 1) if count > 1 else head


def _split_last_run(identifier: str) -> tuple[str, str, int]:
    head, _, run = identifier.rpartition(".")
    slot, _, count = run.partition("*")
    return head, slot, int(count or 1)


def _join(head: str, slot: str, count: int) -> str:
    return f"{head}.{slot}*{count}" if count > 1 else f"{head}.{slot}"
