"""A laboratory for algorithms in synchronous radio networks.

The names in `__all__` are the public interface, and all else is private. Each is imported when it
is first used, so that the command line starts quickly and a node's replay loads no graph library.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from radioactors import blocks
    from radioactors.algorithms.lookup import get_algorithm
    from radioactors.audits.audit import assert_local, audit
    from radioactors.audits.histories import Histories, record_histories
    from radioactors.audits.report import AuditReport
    from radioactors.audits.witness import find_witness
    from radioactors.medium.channels.channel import Channel
    from radioactors.medium.scripted import ScriptedRadio
    from radioactors.model.layouts import Layout
    from radioactors.model.messages import Message
    from radioactors.model.outputs import Acknowledged
    from radioactors.model.radio import COLLISION, Collision, Radio
    from radioactors.networks.limits import Limits
    from radioactors.readers.loading import load_network
    from radioactors.runs.results import Emulation, Result
    from radioactors.runs.running import emulate, run
    from radioactors.runs.traces import Trace, read_trace
    from radioactors.support.errors import EmulationError, InputError, NetworkWarning
    from radioactors.sweeps.export import export_csv
    from radioactors.sweeps.plots import plot
    from radioactors.sweeps.store import read_sweep
    from radioactors.sweeps.sweep import sweep
    from radioactors.tasks.algorithm import Algorithm, Bound
    from radioactors.tasks.catalog import get_task
    from radioactors.tasks.task import Task

__all__ = [
    "COLLISION",
    "Acknowledged",
    "Algorithm",
    "AuditReport",
    "Bound",
    "Channel",
    "Collision",
    "Emulation",
    "EmulationError",
    "Histories",
    "InputError",
    "Layout",
    "Limits",
    "Message",
    "NetworkWarning",
    "Radio",
    "Result",
    "ScriptedRadio",
    "Task",
    "Trace",
    "assert_local",
    "audit",
    "blocks",
    "emulate",
    "export_csv",
    "find_witness",
    "get_algorithm",
    "get_task",
    "load_network",
    "plot",
    "read_sweep",
    "read_trace",
    "record_histories",
    "run",
    "sweep",
]
__version__ = "0.2.0"

_HOMES = {
    "algorithms.lookup": ["get_algorithm"],
    "audits.audit": ["assert_local", "audit"],
    "audits.histories": ["Histories", "record_histories"],
    "audits.report": ["AuditReport"],
    "audits.witness": ["find_witness"],
    "sweeps.export": ["export_csv"],
    "sweeps.plots": ["plot"],
    "sweeps.store": ["read_sweep"],
    "sweeps.sweep": ["sweep"],
    "medium.channels.channel": ["Channel"],
    "medium.scripted": ["ScriptedRadio"],
    "model.layouts": ["Layout"],
    "model.messages": ["Message"],
    "model.outputs": ["Acknowledged"],
    "model.radio": ["COLLISION", "Collision", "Radio"],
    "networks.limits": ["Limits"],
    "readers.loading": ["load_network"],
    "runs.results": ["Emulation", "Result"],
    "runs.running": ["emulate", "run"],
    "runs.traces": ["Trace", "read_trace"],
    "support.errors": ["EmulationError", "InputError", "NetworkWarning"],
    "tasks.algorithm": ["Algorithm", "Bound"],
    "tasks.catalog": ["get_task"],
    "tasks.task": ["Task"],
}

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name

    def __getattr__(name: str) -> object:
        if name == "blocks":
            return import_module(f"{__name__}.blocks")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
