import gzip
import json

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radioactors as ra
from tests.graphs import connected_graphs, edge_set, mesh_path, same_graph
from tests.readers.writers import WRITERS

PATH = {frozenset("ab"), frozenset("bc")}


@pytest.mark.parametrize("format", WRITERS)
@given(
    graph=connected_graphs(max_nodes=25), encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])
)
def test_round_trip_with_the_format_found_from_the_content(read, format, graph, encoding):
    write, first = WRITERS[format]
    found = read(write(graph).replace("\n", "\r\n").encode(encoding))
    assert same_graph(found, nx.relabel_nodes(graph, lambda node: node + first))
    assert read.warnings == []


@pytest.mark.parametrize("format", WRITERS)
@settings(max_examples=150)
@given(coins=st.randoms(use_true_random=True))
@pytest.mark.slow
def test_a_mutated_file_gives_a_graph_or_our_own_error(read, format, coins):
    data = bytearray(WRITERS[format][0](nx.wheel_graph(6)).encode())
    for _ in range(coins.randint(1, 4)):
        start = coins.randrange(len(data) + 1)
        stop = start + coins.choice([0, 1, 1, 5, 30, len(data)])
        other = coins.randrange(len(data) + 1)
        data[start:stop] = coins.choice(
            [
                b"",
                coins.randbytes(1),
                data[other : other + 20],
                bytes(coins.choices(b'\n",;:[]{}<>*#- 09', k=2)),
            ]
        )
    try:
        graph = read(bytes(data), limits=ra.Limits(nodes=1000))
    except ra.InputError as error:
        message = str(error)
    else:
        message = f"a graph of {len(graph)} nodes"
        assert type(graph) is nx.Graph
        assert not nx.number_of_selfloops(graph)
    assert "\n" not in message


@pytest.mark.parametrize(
    "format", ["json-links", "graphml", "gexf", "gml", "dot", "mtx", "dimacs", "matrix"]
)
def test_a_file_that_is_cut_short_is_refused(read, format):
    text = WRITERS[format][0](nx.petersen_graph())
    for share in (0.3, 0.5, 0.8):
        with pytest.raises(ra.InputError):
            read(text[: int(len(text) * share)])


@pytest.mark.parametrize(
    "text",
    [
        'Creator "yFiles"\nVersion 2.2\ngraph\n[\n node\n [\n'
        'id 1 label "a" graphics [ x 1 y 2 ] ]\n'
        '# remark\nnode [id 2 label "b"] node [id 3 label "&#99;"]\n'
        "edge [source 1 target 2] edge [source 1 target 2] edge [ source 2 target 3 ] ]",
        'graph [ node [ id "a" label "é" ] node [ id "b" label "é" ] node [ id "c" ]'
        ' edge [ source "a" target "b" ] edge [ source "b" target "c" ] ]',
        '/* c */ strict digraph "G" { rankdir=LR; node [label=<<b>x</b>>]\n'
        'a:p:n -> b [x="]"] // y\n b -> "c" }',
        "graph { b -- { a c } }",
        'graph { subgraph cluster { label="x"; a; c } a -- b -- c }',
        '{"type": "NetworkGraph", "nodes": [{"id": "a"}], "links": '
        '[{"source": "a", "target": "b", "cost": 1}, {"source": "b", "target": "c"}]}',
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": '
        '[{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
        '{"edges": [["a", "b"], {"from": "b", "to": "c"}]}',
        '*Network x\n*Vertices 3\n1 "a" 0.1 0.2\n2 "b"\n3 c\n*Arcs\n1 2 1\n*Edgeslist\n2 3',
        '*vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Matrix\n0 1 0\n1 0 1\n0 1 0',
        '\n<?xml version="1.0" encoding="UTF-16"?><!-- c -->'
        '<graphml><graph><edge source="a" target="b"/>'
        '<node id="a"/><edge source="c" target="b"/></graph></graphml>',
    ],
)
def test_forms_of_structured_files(read, text):
    graph = read(text)
    assert (edge_set(graph), len(graph)) == (PATH, 3)


def test_json_names_are_compared_as_text(read):
    links = [
        {"source": 7, "target": "007"},
        {"source": "7", "target": "null"},
        {"source": 7.0, "target": 8},
    ]
    assert dict(read(json.dumps({"nodes": [{"id": 7}, {"id": "7"}], "links": links})).degree) == {
        "7": 3, "007": 1, "null": 1, "8": 1,
    }  # fmt: skip


def test_the_berlin_mesh_is_one_piece():
    graph = ra.load_network(mesh_path("freifunk-berlin.json"))
    assert (len(graph), graph.number_of_edges(), nx.is_connected(graph)) == (761, 1123, True)


@pytest.mark.parametrize("format", sorted(set(WRITERS) - {"edgelist", "csv"}))
def test_a_declared_node_without_links_counts(read, format):
    graph = nx.cycle_graph(5)
    graph.add_node(5)
    assert len(read(WRITERS[format][0](graph))) == 6


def test_one_way_links_are_made_symmetric_with_a_warning(read):
    assert edge_set(read("digraph { a -> b; b -> a; b -> c }")) == PATH
    (warning,) = read.warnings
    assert "made 1 one-way link symmetric" in warning


def test_an_explicit_zero_is_no_link(read):
    text = "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.5\n3 1 0.0\n"
    assert edge_set(read(text)) == {frozenset("12")}


@pytest.mark.parametrize("suffix", [".graphml", ".csv", ".tsv", ".txt", ".csv.gz"])
@pytest.mark.parametrize(
    "names", [["#a", "b c", 'd"e', "f,g;h", "é", "007", "lone"], list("1234567")]
)
def test_a_saved_network_reads_back(cli, read, tmp_path, suffix, names):
    graph = nx.path_graph(names[:-1])
    graph.add_node(names[-1])
    saved = tmp_path / f"saved{suffix}"
    assert cli("network", "-", "-o", saved, stdin=WRITERS["json-links"][0](graph)).status == 0
    assert same_graph(read(saved.read_bytes(), saved.name), graph)


def test_graphml_keeps_positions(cli, tmp_path):
    cli("network", "grid:2x3", "-o", tmp_path / "grid.graphml")
    assert ra.load_network(tmp_path / "grid.graphml").nodes["5"]["pos"] == (2, -1)


def test_network_says_how_the_input_was_read(cli):
    data = gzip.compress("From;To\né;b\nb;c\nx;y\n".encode("cp1252"))
    expected = {"format": "edgelist", "encoding": "windows-1252", "delimiter": "semicolon"}
    expected |= {"header": "line 1: 'From To'", "nodes": 5, "edges": 3, "piece_sizes": [3, 2]}
    assert json.loads(cli("network", "-", "--json", stdin=data).out).items() >= expected.items()
    assert "2 components, of 3, 2 nodes" in cli("network", "-", stdin=data).out
