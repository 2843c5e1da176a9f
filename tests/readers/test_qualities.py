"""What was measured is kept, for each direction."""

import json

import networkx as nx
import pytest

import radioactors as ra
from tests.graphs import edge_set

TRACE = """src,dst,rssi,pdr
a,b,-60,1.0
a,b,-70,0.6
b,a,-80,0.3
b,c,-75,0.7
c,b,-75,0.6
a,c,-90,0.1
c,a,-99,0
"""
RATIOS = {"ab": 0.8, "ba": 0.3, "bc": 0.7, "cb": 0.6, "ac": 0.1}


def ratios(graph):
    return {u + v: prr for u, v, prr in ra.load_network(graph, directed=True).edges(data="prr")}


@pytest.mark.parametrize("directed", [False, True])
def test_each_direction_is_averaged_and_kept(read, directed):
    assert ratios(read(TRACE, directed=directed)) == RATIOS


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"min_quality": 0.1}, ["ab", "bc", "ac"]),
        ({"min_quality": 0.8}, ["ab"]),
        ({"both_directions": True}, ["ab", "bc"]),
        ({"min_quality": 0.5, "both_directions": True}, ["bc"]),
        ({"min_quality": -65, "quality": "RSSI"}, ["ab"]),
        ({"min_quality": -75, "quality": 3}, ["ab", "bc"]),
    ],
)
def test_a_threshold_keeps_what_is_at_or_above_it(read, options, expected):
    graph = read(TRACE, **options)
    assert (len(graph), edge_set(graph)) == (3, set(map(frozenset, expected)))


@pytest.mark.parametrize(("flags", "highest"), [([], 0.7), (["--both-directions"], 0.3)])
def test_network_shows_the_highest_threshold_that_connects(cli, flags, highest):
    out = cli("network", "-", *flags, stdin=TRACE).out
    assert "pdr, from 0.1 to 0.8" in out
    assert f"up to --min-quality {highest}" in out
    assert cli("run", "fast-sd", "-", "--min-quality", highest, *flags, stdin=TRACE).status == 0
    err = cli("run", "fast-sd", "-", "--min-quality", highest + 0.01, *flags, stdin=TRACE).err
    assert f"connects it is {highest};" in err


def test_the_channel_measured_replays_the_file(read, tmp_path):
    async def node(radio, label):
        return sum(
            [bool(await (radio.transmit(1) if label else radio.listen())) for _ in range(2000)]
        )

    graph, labels = read(TRACE, "trace.csv"), {"a": "", "b": "1", "c": ""}
    heard = ra.emulate(graph, node, labels, channel="measured").outputs
    assert heard == pytest.approx({"a": 600, "b": 0, "c": 1400}, abs=70)
    with pytest.warns(ra.NetworkWarning, match="no link"):
        assert ra.emulate(tmp_path / "trace.csv", node, labels, channel="measured").outputs == heard


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ({"source_tq": 0.9, "target_tq": 0}, {"ab": 0.9, "ba": 0}),
        ({"tq": 1.25}, {"ab": 0.8, "ba": 0.8}),
        ({"tq": 51}, {"ab": 0.2, "ba": 0.2}),
        ({"properties": {"pdr": "90%"}}, {"ab": 0.9, "ba": 0.9}),
        ({"lqi": 90}, {"ab": None, "ba": None}),
        ({"weight": 0.5}, {"ab": None, "ba": None}),
    ],
)
def test_only_a_delivery_ratio_becomes_prr(read, link, expected):
    assert ratios(read(json.dumps({"links": [{"source": "a", "target": "b", **link}]}))) == expected


def test_a_weight_of_zero_in_a_sparse_list_is_a_link_unless_said(read):
    text = "a b 0.5\nb c 0.0\n"
    assert read(text).number_of_edges() == 2
    assert "pass --quality 3" in read.warnings[0]
    assert read(text, quality=3).number_of_edges() == 1


def test_links_listed_once_are_one_way_unless_said(read):
    assert list(read("a b\n", directed=True).edges) == [("a", "b")]
    assert "pass --undirected" in read.warnings[0]
    assert ratios(read("a b 0.5\n", directed=True, undirected=True)) == {"ab": 0.5, "ba": 0.5}


@pytest.mark.parametrize("writer", [nx.generate_graphml, nx.generate_gml, nx.generate_gexf])
def test_structured_formats_keep_it_too(read, writer):
    graph = nx.DiGraph((*arc, {"prr": prr}) for arc, prr in RATIOS.items())
    assert ratios(read("\n".join(writer(graph)))) == RATIOS


@pytest.mark.parametrize("name", ["saved.csv", "saved.graphml"])
def test_saving_keeps_it(cli, read, tmp_path, name):
    cli("network", "-", "-o", tmp_path / name, stdin=TRACE)
    assert ratios(read((tmp_path / name).read_bytes())) == RATIOS


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TRACE, {"quality": "pdrr"}, "did you mean 'pdr'"),
        ("a b\n", {"min_quality": 1}, "none was found"),
        ("x,y\n0,0\n", {"min_quality": 1, "range": 1}, "no quality"),
        (TRACE, {"min_quality": float("nan")}, "must be a number"),
    ],
)
def test_a_quality_that_is_not_there_is_refused(read, text, options, message):
    with pytest.raises(ra.InputError, match=message):
        read(text, **options)
