"""Each reader's refusals and warnings, on the smallest file that draws them."""

import pytest

import radioactors as ra
from radioactors.readers.saving import save_network

GRAPHML = "<graphml><graph><node id='a'/></graph>{}</graphml>"
TSPLIB = "NAME : x\nTYPE : TSP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : {}\n{}\nEOF\n"
LINKS = '"links": [{"source": 1, "target": 2}]'
POINT = '{"type": "Feature", "geometry": {"type": "%s", "coordinates": [8, 50]}}'


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("1 2\n", {"format": "edgelis"}, "did you mean 'edgelist'"),
        ("1 2\n", {"range": -1}, "positive distance"),
        ("1 2\n", {"delimiter": "ab"}, "one character"),
        ("1 2\n", {"columns": "1,1"}, "one column twice"),
        ("1 2 3\n", {"columns": "1,2,3", "format": "edgelist"}, "two columns"),
        ("graph { a -- b }", {"range": 1}, "the file has none"),
        ("a,b,note\n1,2,x\n", {"columns": "a,b", "quality": "note"}, "no numbers"),
        ("e 1 2\n", {"format": "dimacs"}, "begins with a line"),
        ("graph [ node [ id 1 ] ]\ngraph [ node [ id 2 ] ]", {}, "a second graph"),
        (GRAPHML.format("<graph/>"), {}, "a second graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", {}, "no hyperedges"),
        ("<svg/>", {"format": "cooja"}, "not a Cooja simulation"),
        ("Dh\n", {"format": "graph6"}, "damaged or cut short"),
        ('{"nodes": [{"id": 1}, {"id": 2}], ' + LINKS + "}", {"node_key": "mac"}, "--node-key"),
        ('{"links": [[1, 2]], "edges": [[2, 3]]}', {}, "remove one of them"),
        ('{"links": [[1, ' + "9" * 5000 + "]]}", {}, "too long"),
        ("2 1\n2\n1\n1\n", {"format": "metis"}, "more lines than the 2 nodes"),
        ("*Network x\n", {"format": "pajek"}, "needs a .Vertices"),
        ("*Vertices 2\n*Matrix\n0 1\n", {}, "not 2 by 2"),
        ("$node_(0) set X_ 1\n", {"range": 1}, "lacks X_ or Y_"),
        (TSPLIB.format("EXPLICIT", "EDGE_WEIGHT_SECTION\n0 1"), {}, "only distances"),
        (TSPLIB.format("EUC_2D", "NODE_COORD_SECTION\n1 x"), {"range": 1}, "its coordinates"),
        ("id,x,y\n", {"range": 1}, "no positions follow"),
        ("id,x,y\n,1,2\n", {"range": 1}, "lacks the node's name"),
        ("1,2\n3,4\n", {"range": 1, "columns": "1"}, "two or three coordinates"),
        ("x\na,b\n", {"format": "k7"}, "begins with a JSON object"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_file_that_cannot_be_read_says_why(read, content, options, words):
    with pytest.raises(ra.InputError, match=words):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "nodes", "words"),
    [
        ('graph { a [pos="0,0"]; b [pos="1,0"]; a -- b }', {"range": 2}, 2, "replaces the 1 link"),
        (
            'graph { a [pos="0,0"]; b [pos="1,0"]; c }',
            {"range": 2},
            3,
            "no links, for 1 node",
        ),
        ("id,x,y\na,0,0\n#b,1,0\nc,2,0\n", {"range": 2}, 2, "for a comment"),
        ("source,target,prr\na,b,0.9\nb,c,\n", {"min_quality": 0.5}, 3, "1 link with no quality"),
        (TSPLIB.format("MAN_2D", "NODE_COORD_SECTION\n1 0 0\n2 1 0"), {"range": 2}, 2, "straight"),
        (
            f'{{"features": [{POINT % "Point"}, {POINT % "Polygon"}]}}',
            {"range": 2},
            1,
            "1 feature other than points",
        ),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_is_left_out_gets_a_warning(read, content, options, nodes, words):
    assert len(read(content, **options)) == nodes
    assert words in " ".join(read.warnings)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ('graph { "a" + "b" -- c }', {}, [("ab", "c")]),
        ("[[0.5, 0], [1.5, 0], [9.5, 0]]", {"range": 2}, [("0", "1")]),
        ('{"links": [{"source": [0, 1], "target": [0, 2]}]}', {}, [("(0, 1)", "(0, 2)")]),
        ("*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", {}, [("1", "2")]),
        ("1.1 1.2\n1.2 1.3\n", {}, [("1.1", "1.2"), ("1.2", "1.3")]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_rare_spelling_is_read(read, content, options, edges):
    assert list(read(content, **options).edges) == edges


def test_places_on_the_globe_survive_saving(read, tmp_path):
    graph = read("id,lat,lon\na,50,8\nb,50.001,8.001\n", range=500)
    save_network(graph, tmp_path / "saved.graphml")
    again = ra.load_network(tmp_path / "saved.graphml")
    assert again.nodes["b"]["pos"] == pytest.approx((8.001, 50.001))
    with pytest.raises(ra.InputError, match="must end in one of"):
        save_network(graph, tmp_path / "saved.doc")
