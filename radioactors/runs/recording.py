"""The recorder of a run, or a stand-in. Only a run that is traced loads the code that records."""

from contextlib import AbstractContextManager, nullcontext

from radioactors.medium.observers import Observer
from radioactors.medium.setup import Outcome
from radioactors.runs.experiment import Experiment
from radioactors.runs.verdict import Judgement
from radioactors.support.files import PathLike


class Recording(Observer):
    """This one records nothing."""

    wants_details = tells_nodes_apart = False

    def finish(self, outcome: Outcome, judgement: Judgement) -> None:
        pass


def recording(experiment: Experiment, path: PathLike | None) -> AbstractContextManager[Recording]:
    if path is None:
        return nullcontext(Recording())
    from radioactors.runs.recorder import Recorder

    return Recorder(experiment, path)
