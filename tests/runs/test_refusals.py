"""A mistake in a call gets an error that says what to write."""

from dataclasses import replace

import pytest

import radioactors as ra


async def silent(radio, label):
    return True


ANY = ra.Task("any", lambda graph, outputs: True)
MINE = ra.Algorithm("mine", ANY, None, silent)
ROWS = [{"algorithm": "a", "nodes": 2, "rounds": 3, "ok": True, "metrics": {"curve": [1, 2]}}]


def run(algorithm=MINE, **options):
    return ra.run(algorithm, "path:3", **options)


def giving(inputs):
    return replace(MINE, task=replace(ANY, inputs=lambda graph: inputs))


CALLS = {
    "a name or an ra.Algorithm": lambda: run(silent),
    "name is a string": lambda: replace(MINE, name=""),
    "`node` must be a function": lambda: replace(MINE, node=None),
    "a task is a name": lambda: replace(MINE, task=7),
    "make your own with ra.Task": lambda: replace(MINE, task="colouring"),
    "a task's name is a string": lambda: ra.Task(None, len),
    "`check` must be a function": lambda: ra.Task("mine", None),
    "did you mean 'loss'": lambda: run(los=0.1),
    "limits is an ra.Limits": lambda: run(limits=5),
    "either a root, or": lambda: run("m-broadcast", root=0, sources=[1]),
    "at least one source": lambda: run("m-broadcast", sources=[]),
    "crashes must be a dict": lambda: run(crashes=[1]),
    "did you mean 'decay'": lambda: run("executor", oracle="decoy"),
    "has its own oracle": lambda: run(oracle="decay"),
    "only a broadcast can have several": lambda: run(sources=[0, 1]),
    "cannot be a node's name": lambda: run(root=[0]),
    "dict from nodes to messages": lambda: run(giving([1])),
    "cannot hold a list": lambda: run(giving({0: [1]})),
    "did you mean 'root'": lambda: run(replace(MINE, label=lambda graph, rot: {})),
    "not a number of rounds": lambda: run(replace(MINE, bound=lambda graph: "many")),
    "p is a probability": lambda: ra.run("aloha", "complete:3", params={"p": 2}),
    "alpha is given twice": lambda: run(channel="sinr:alpha=3,alpha=4"),
    "must be a positive number": lambda: run(channel="sinr:alpha=x"),
    "the name of a file": lambda: run(trace=7),
    "async def node": lambda: ra.emulate("path:2", None),
    "for a file with measured links": lambda: ra.load_network("path:2", min_quality=0.5),
    "the list of networks is empty": lambda: ra.sweep("fast-sd", []),
    "write seeds=": lambda: ra.sweep("fast-sd", "path:2", seed=1),
    "a cluster has its own": lambda: ra.sweep("fast-sd", "path:2", workers=2, client=object()),
    "trees:N goes up to": lambda: ra.sweep("fast-sd", "trees:99"),
    "write connected:N": lambda: ra.sweep("fast-sd", "connected:x"),
    "no rows to plot": lambda: ra.plot([], "nodes", "rounds"),
    "between 0 and 1": lambda: ra.plot(ROWS, "nodes", "rounds", confidence=95),
    "plot it against `index`": lambda: ra.plot(ROWS, "nodes", "curve"),
    "has no `index`": lambda: ra.plot(ROWS, "index", "rounds"),
    "cannot be logarithmic": lambda: ra.plot(ROWS, "algorithm", "rounds", logx=True),
}


@pytest.mark.parametrize("words", CALLS)
def test_a_mistaken_call_says_what_to_write(words):
    with pytest.raises(ra.InputError, match=words):
        CALLS[words]()


async def awaits_tune(radio, label):
    await radio.tune(0)


async def tunes_to_text(radio, label):
    radio.tune("1")


async def waits_for_text(radio, label):
    await radio.receive("soon")


async def asks_for_the_moon(radio, label):
    return radio.xyzzy


@pytest.mark.parametrize(
    ("node", "words"),
    [
        (awaits_tune, "call them without `await`"),
        (tunes_to_text, "a frequency is a whole number"),
        (waits_for_text, "a round is a whole number"),
        (asks_for_the_moon, "a radio has round, input"),
    ],
)
def test_a_misused_radio_says_what_to_write(node, words):
    with pytest.raises(ra.EmulationError, match=words):
        ra.emulate("path:1", node)


@pytest.mark.parametrize("call", ["transmit", "receive", "sleep", "tune"])
def test_any_call_notices_a_forgotten_await_before_it(call):
    async def node(radio, label):
        radio.listen()
        getattr(radio, call)(1)

    with pytest.raises(ra.EmulationError, match=r"write `await radio\.listen"):
        ra.emulate("path:1", node, frequencies=2)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run aloha complete:3 --param p=0.1 --param p=0.2", "given twice"),
        ("sweep fast-sd path:2 --jam some", "takes numbers"),
        ("sweep fast-sd path:2 --case loss", "write --case"),
        ("sweep fast-sd path:2 --case loss=some", "loss cannot be"),
        ("run two.py path:2", "has several algorithms"),
        ("run fast-sd path:2 --task two.py", "defines no ra.Task"),
        ("run fast-sd path:2 --channel two.py:MADE:p=1", "already made"),
        ("run fast-sd path:2 --channel two.py:Deaf:p=x", "takes no arguments"),
        ("run fast-sd path:2 --labels broken.json", "not JSON"),
    ],
)
def test_a_mistaken_command_says_what_to_write(cli, tmp_path, monkeypatch, command, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "broken.json").write_text("{")
    (tmp_path / "two.py").write_text(
        "import radioactors as ra\n"
        "A, B = (ra.Algorithm(name, 'size', None, print) for name in 'ab')\n"
        "class Deaf(ra.Channel): pass\n"
        "MADE = Deaf()\n"
    )
    status, _, err = cli(*command.split())
    assert (status, words in err) == (2, True), err
