# The public interface. Type checkers read this file, and so does `lazy_loader` when the package
# is imported. Each name is repeated after `as`, which is how a stub marks it as exported.

from . import blocks as blocks
from .algorithms.lookup import get_algorithm as get_algorithm
from .audits.audit import assert_local as assert_local
from .audits.audit import audit as audit
from .audits.histories import Histories as Histories
from .audits.histories import record_histories as record_histories
from .audits.report import AuditReport as AuditReport
from .audits.witness import find_witness as find_witness
from .marking.api import mark as mark
from .medium.channels.channel import Channel as Channel
from .medium.scripted import ScriptedRadio as ScriptedRadio
from .model.layouts import Layout as Layout
from .model.messages import Message as Message
from .model.outputs import Acknowledged as Acknowledged
from .model.radio import COLLISION as COLLISION
from .model.radio import Collision as Collision
from .model.radio import Radio as Radio
from .networks.limits import Limits as Limits
from .readers.loading import load_network as load_network
from .runs.api import emulate as emulate
from .runs.api import run as run
from .runs.labelings.classes import indistinguishable as indistinguishable
from .runs.results import Emulation as Emulation
from .runs.results import Result as Result
from .runs.traces import Trace as Trace
from .runs.traces import read_trace as read_trace
from .support.errors import EmulationError as EmulationError
from .support.errors import InputError as InputError
from .support.errors import NetworkWarning as NetworkWarning
from .sweeps.export import export_csv as export_csv
from .sweeps.plots import plot as plot
from .sweeps.store import read_sweep as read_sweep
from .sweeps.sweep import sweep as sweep
from .sweeps.tables import table as table
from .tasks.algorithm import Algorithm as Algorithm
from .tasks.algorithm import Bound as Bound
from .tasks.catalog import get_task as get_task
from .tasks.task import Task as Task

__version__: str

from .searches.api import search as search
from .searches.report import SearchReport as SearchReport
