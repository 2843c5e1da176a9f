"""`why` names the true cause of a miss."""

import pytest

import radioactors as ra
from radioactors.trace.describe import collisions_of, why_unheard


async def scripted(radio, label):
    for bit in label:
        await (radio.transmit(True) if bit == "1" else radio.listen())


class Jammer(ra.Channel):
    def hear(self, round, transmitters):
        return {1: ra.COLLISION}


@pytest.fixture
def why(tmp_path):
    def ask(labels, program=scripted, **options):
        path = tmp_path / "trace"
        ra.emulate(f"path:{len(labels)}", program, dict(enumerate(labels)), trace=path, **options)
        return ra.read_trace(path).why(1)

    return ask


@pytest.mark.parametrize(
    "options", [{"jam": 1}, {"jam": 1, "frequencies": 2}, {"channel": Jammer()}]
)
def test_a_jammed_round_is_no_collision_of_one_neighbour(why, options):
    words = why_unheard(why(["1", "0", "0"], **options))
    assert words == "node 1 heard nothing: in round 1 the transmission of 0 was jammed"


def test_a_far_transmitter_is_not_called_a_neighbour(why):
    answer = why(["1", "0", "0", "1"], channel=Jammer())
    assert answer["missed"] == [{"round": 1, "senders": ["0", "3"], "cause": "interference"}]


def test_among_beeps_jamming_is_heard(why):
    answer = why(["0", "0"], channel="beep", jam=1)
    assert why_unheard(answer).startswith("node 1 heard only noise, as beeps")
    assert collisions_of(answer).endswith("in round 1 it was jammed")


def test_each_sender_of_a_miss_has_its_cause(why):
    async def program(radio, label):
        radio.tune(int(label))
        await radio.transmit(True)

    answer = why(["0", "0", "1"], program, frequencies=2)
    assert answer["missed"] == [{"round": 1, "senders": ["0"], "cause": "not listening"}]


def test_a_node_that_heard_something_is_told_its_first_collisions(why, cli, tmp_path):
    answer = why(["1" * 9, "0" * 9, "0" + "1" * 8])
    assert (len(answer["chain"]), answer["missed"]) == (1, [])
    assert [collision["round"] for collision in answer["collisions"]] == [2, 3, 4, 5, 6]
    out = cli("inspect", tmp_path / "trace", "--why", 1).out
    assert "in round 2 its neighbours 0, 2 collided" in out
    assert collisions_of(why(["1", "0"])) == ""
