"""Repeating helps against loss, jamming and both, as often as the manual's formula says."""

import math

import pytest

import radioactors as ra

ROUNDS = 600


async def node(radio, label):
    """Nodes 0 and 2 take turns in making silence, a message and a collision at node 1."""
    heard = []
    for round in range(ROUNDS):
        speaks = round % 3 >= {"0": 1, "1": 3, "10": 2}[label]
        heard.append(await (radio.transmit("hi") if speaks else radio.listen()))
    return heard


def error_rates(times, **options):
    labels = {0: "0", 1: "1", 2: "10"}
    run = ra.emulate("path:3", node, labels, runtime="lockstep", repeat=times, **options)
    truths = [None, True, True] if "channel" in options else [None, "hi", ra.COLLISION]
    heard = run.outputs[1]
    return [3 * sum(h != truth for h in heard[k::3]) / ROUNDS for k, truth in enumerate(truths)]


@pytest.mark.parametrize("channel", [{"collision_detection": True}, {"channel": "beep"}])
@pytest.mark.parametrize(("loss", "jam"), [(0.3, 0), (0, 0.3), (0.2, 0.2), (0.05, 0.3)])
def test_the_chance_of_a_wrong_reception_falls_as_the_formula_says(channel, loss, jam):
    risk = 1 - (1 - loss) * (1 - jam)
    if "channel" in channel and loss and jam:
        beep = jam + (1 - jam) * (1 - loss)
        risk = math.sqrt(jam * beep) + math.sqrt((1 - jam) * (1 - beep))
    worst = {times: max(error_rates(times, loss=loss, jam=jam, **channel)) for times in (1, 3, 9)}
    assert all(rate <= risk**times + 0.06 for times, rate in worst.items())  # two standard errors
    assert worst[9] < worst[1] / 3


@pytest.mark.parametrize(
    ("name", "network"), [("tree-splitting", "complete:6"), ("beeping-mis", "ba:20")]
)
def test_six_repeats_bear_jamming(name, network):
    for seed in range(20):
        plain = ra.run(name, network, seed=seed, runtime="lockstep")
        jammed = ra.run(name, network, seed=seed, runtime="lockstep", jam=0.05, repeat=6)
        assert jammed.outputs == plain.outputs


def test_a_users_channel_keeps_the_sender_side_detection_that_was_asked_for(tmp_path):
    class Beeps(ra.Channel):
        beeps = True

        def hear(self, round, transmitters):
            return {v: u for u in transmitters for v in self.graph[u]}

    own = ra.run("beeping-mis", "ba:40", channel=Beeps(), trace=tmp_path / "t")
    assert own.outputs == ra.run("beeping-mis", "ba:40").outputs
    assert ra.read_trace(tmp_path / "t").verify()["ok"]
    assert not ra.run("beeping-mis", "ba:40", channel="beep:sender=false").ok
