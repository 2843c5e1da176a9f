"""The checks that compare transcripts: with a replay, with twins, and with a shuffled run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.report import Difference
from radioactors.audits.transcripts import BREAKS_A_RULE, Action, Transcriber, Transcript
from radioactors.medium.emulation import play
from radioactors.medium.renumbering import renumbered
from radioactors.medium.setup import Outcome, Setup


def first_difference(
    transcript: Transcript, actions: Sequence[Action], setting: str
) -> tuple[int, str] | None:
    """Return the round and a description of the first action that differs from `transcript`."""
    for step, (round, recorded) in enumerate(
        zip(transcript.rounds, transcript.actions, strict=True)
    ):
        if step == len(actions):
            return round, f"in the run it {recorded.text}, but {setting} it gets no further"
        # Some rules are the medium's to enforce, and a replay has no medium.
        if recorded.key not in (actions[step].key, BREAKS_A_RULE):
            same_words = actions[step].text == recorded.text
            other = "does so with other content" if same_words else actions[step].text
            return round, f"in the run it {recorded.text}, but {setting} it {other}"
    return None


def check_twins(
    setup: Setup, outcome: Outcome, transcripts: Sequence[Transcript], fingerprints: Fingerprints
) -> Iterator[Difference]:
    """Nodes that know the same must do the same, unless they toss coins."""
    # What a node knows is numbered: the number before, and one more reply, give the next number.
    numbers: dict[tuple[object, bytes], int] = {}
    first_seen: dict[int, tuple[int, Action]] = {}
    for node, transcript in enumerate(transcripts):
        if node in outcome.used_coins or not transcript.actions:
            continue
        knowledge: object = setup.labels[node], setup.first_local_round(outcome.woken.get(node, 1))
        news = [setup.inputs.get(node), *transcript.replies]
        for round, learned, action in zip(transcript.rounds, news, transcript.actions, strict=True):
            knowledge = numbers.setdefault((knowledge, fingerprints.of(learned)), len(numbers))
            twin, twins_action = first_seen.setdefault(knowledge, (node, action))
            if twins_action.key != action.key:
                difference = (
                    f"it {action.text}, but node {setup.names[twin]!r}, with the same label, "
                    f"input and history, {twins_action.text}"
                )
                yield Difference("twins", setup.names[node], round, difference)
                break


def check_invariance(
    setup: Setup, outcome: Outcome, transcripts: Sequence[Transcript], fingerprints: Fingerprints
) -> Iterator[Difference]:
    """Run again on the other runtimes, with the nodes renamed and in another order."""
    backwards = list(reversed(range(len(transcripts))))
    shuffled = Random(0).sample(backwards, len(backwards))
    reported: set[int] = set()
    for runtime, order in (("lockstep", backwards), ("trio", shuffled)):
        transcriber = Transcriber(len(order), fingerprints)
        names = [f"renamed {new}" for new in range(len(order))]
        other = replace(
            renumbered(setup, order), names=names, max_rounds=outcome.rounds, tolerant=True
        )
        play(other, runtime, [transcriber])
        for node, again in zip(order, transcriber.transcripts, strict=True):
            setting = f"renamed and reordered, on {runtime},"
            found = first_difference(transcripts[node], again.actions, setting)
            if found and node not in reported:
                reported.add(node)
                yield Difference("invariance", setup.names[node], *found)
