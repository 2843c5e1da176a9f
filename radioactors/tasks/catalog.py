"""The built-in tasks, by name."""

from radioactors.support.errors import InputError, unknown
from radioactors.support.user_files import object_in_file, split_reference
from radioactors.tasks.acknowledged import ACKNOWLEDGED
from radioactors.tasks.broadcast import BROADCAST, STORED_MESSAGE
from radioactors.tasks.consensus import CONSENSUS
from radioactors.tasks.gather import GATHER, GOSSIP
from radioactors.tasks.leader import LEADER
from radioactors.tasks.mis import MIS
from radioactors.tasks.size import SIZE
from radioactors.tasks.task import Task
from radioactors.tasks.topology import TOPOLOGY

TASKS = {
    task.name: task
    for task in (
        SIZE,
        TOPOLOGY,
        BROADCAST,
        ACKNOWLEDGED,
        STORED_MESSAGE,
        GATHER,
        GOSSIP,
        LEADER,
        MIS,
        CONSENSUS,
    )
}


def get_task(name: str | Task) -> Task:
    """Find a task by its name, or in a file.

    Args:
        name: A built-in name, or ``file.py:OBJECT``. A `Task` is returned as it is.

    Returns:
        The `Task`.

    >>> get_task("leader").goal
    'exactly one node is the leader'
    """
    if isinstance(name, Task):
        return name
    if not isinstance(name, str):
        raise InputError(f"a task is a name or an ra.Task(name, check), not {name!r}")
    if reference := split_reference(name):
        task: Task = object_in_file(*reference, Task, built_ins=TASKS.values())
        return task
    if name not in TASKS:
        raise InputError(f"{unknown('task', name, TASKS)} (or make your own with ra.Task)")
    return TASKS[name]
