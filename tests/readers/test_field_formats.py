"""The files that radio people have. Each holds the path a - b - c, under its own names."""

import gzip
import io
import json
from itertools import pairwise

import networkx as nx
import openpyxl
import pytest

import radioactors as ra
from tests.graphs import edge_set


def cooja(medium, position='<pos x="{}" y="0"/>'):
    motes = "".join(
        f"<mote><interface_config>{position.format(40 * k)}</interface_config>"
        f"<interface_config><id>{k + 7}</id></interface_config></mote>"
        for k in range(3)
    )
    simulation = f"<simulation><radiomedium>{medium}</radiomedium><motetype>{motes}</motetype>"
    plugin = "<plugin><mote>0</mote></plugin>"
    return f'<?xml version="1.0"?>\n<simconf>{simulation}</simulation>{plugin}</simconf>'


def linked(key, ends, **more):
    nodes = [{key: name, **more} for name in "abc"]
    return {"nodes": nodes, "links": [{"source": u, "target": v} for u, v in pairwise(ends)]}


def point(name, longitude):
    geometry = {"type": "Point", "coordinates": [longitude, 60]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


EDGE = "<edge><source>{}</source><dest><radio>{}</radio><ratio>0.9</ratio></dest></edge>"
TSP = "NAME: t\nCOMMENT : x: y\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n{}EOF\n"
NS2 = "".join(f"$node_({k}) set X_ {10 * k}.0\n$node_({k}) set Y_ 5\n" for k in range(3))
ZIGBEE = [{"ieeeAddr": name, "networkAddress": k} for k, name in enumerate("abc")]
PATHS = {
    "tossim": ("gain 0 1 -60.1\ngain 2 1 -70\nnoise 0 -105.0 4.0\n", "012", {}),
    "k7": ('{"node_count": 3}\ndatetime,src,dst,pdr\nx,a,b,1\nx,b,c,.5\nx,a,c,0\n', "abc", {}),
    "all pairs": (
        "".join(f"{u} {v} {80 * (abs(u - v) == 1)}\n" for u in (1, 2, 3) for v in (1, 2, 3)),
        "123",
        {},
    ),
    "metis": ("% a path\n3 2\n2\n1 3\n2\n", "123", {}),
    "metis, all weights": ("3 2 111 2\n1 5 5 2 9\n1 5 5 1 9 3 8\n1 5 5 2 8\n", "123", {}),
    "cooja": (cooja("<transmitting_range>50.0</transmitting_range>"), "789", {}),
    "cooja, older": (cooja("MRM", "<x>{}</x><y>0</y><z>0</z>"), "789", {"range": 50}),
    "cooja, links": (cooja(EDGE.format(7, 8) + EDGE.format(9, 8)), "789", {}),
    "ns2": (NS2 + '$ns_ at 2 "$node_(0) setdest 20 5 1"\n', "012", {"range": 10}),
    "sinalgo": (
        "Number of nodes: 3\n#####----- start of node posiitons -----#####\n0,0,0\n9,0,0\n18,0,0\n",
        "123",
        {"range": 10},
    ),
    "tsplib": (TSP.format("EUC_2D", "1 0 0\n2 1e1 0\n3 20 0\n"), "123", {"range": 10}),
    # 0.30 is half a degree, or 55.6 km, and 1.00 is as far again.
    "tsplib, degrees": (TSP.format("GEO", "1 0 0\n2 0.30 0\n3 1.00 0\n"), "123", {"range": 56e3}),
    "tsplib, edges": ("TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\n", "123", {}),
    "moving": ("time,id,x,y\n5,c,0,0\n0,a,0,0\n0,b,1,0\n0,c,2,0\n5,a,9,9\n", "abc", {"range": 1}),
    "meshviewer": (linked("node_id", "abc", is_online=True), "abc", {}),
    "batman-adv": ({"version": 1, "batadv": linked("id", [0, 1, 2])}, "abc", {}),
    "zigbee2mqtt": (
        {"data": {"value": {"nodes": ZIGBEE, "links": linked("", ZIGBEE)["links"]}}},
        "abc",
        {},
    ),
    "cytoscape": (nx.cytoscape_data(nx.path_graph("abc")), "abc", {}),
    "cytoscape, mixed": (
        [{"data": item} for items in linked("id", "abc").values() for item in items],
        "abc",
        {},
    ),
    "geojson": ({"features": list(map(point, "abc", (0, 1, 2)))}, "abc", {"range": 56e3}),
    "json, by name": ({"a": [0, 0], "b": [0, 1], "c": [0, 2]}, "abc", {"range": 1}),
    "json, items": (
        {"items": [{"uid": name, "x": "0", "y": 0, "z": k} for k, name in enumerate("abc")]},
        "abc",
        {"range": 1},
    ),
    "behind a title": ("Our survey\n\np edge 3 2\ne 1 2\ne 2 3\n", "123", {}),
}


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("format", PATHS)
def test_it_is_read_from_its_content_alone(read, format, zipped):
    content, names, options = PATHS[format]
    data = (content if isinstance(content, str) else json.dumps(content)).encode()
    graph = read(gzip.compress(data) if zipped else data, **options)
    assert (set(graph), edge_set(graph)) == (set(names), edge_set(nx.path_graph(names)))
    if options:
        with pytest.raises(ra.InputError, match="--range"):
            read(data)


@pytest.mark.parametrize("format", ["ns2", "moving"])
def test_movement_is_told_of(read, format):
    read(PATHS[format][0], range=1)
    assert "took their first positions" in read.warnings[0]


def test_run_says_in_one_line_what_was_inferred(cli):
    _, _, err = cli("run", "fast-sd", "-", stdin="e 1 2 0.5\ne 2 3 0.7\ne 3 1 0.2\n")
    assert err == (
        "warning: standard input: took column 4 for the links' quality, and for the delivery "
        "ratio; took columns 2 and 3 for the ends of the links\n"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("4 4\n2 3\n1 3 4\n1 2\n", "cut short"),
        ("3 3\n2\n1 3\n2\n", "promises 3 edges, but the file has 2"),
        (TSP.format("EUC_2D", "1 0 0\n2 1 0\n"), "DIMENSION is 3"),
        ("$node_($i) set X_ [expr 5]\n$n(1) set X_ 5\n", "Tcl is not run"),
        ("gain 0 1 -60\ngain 1\n", "line 2: expected `gain"),
        (json.dumps(linked("id", "xyz")), "not declared"),
        (json.dumps({"a": linked("id", "abc"), "b": linked("id", "ab")}), "several networks"),
    ],
)
def test_a_damaged_one_is_refused(read, content, message):
    with pytest.raises(ra.InputError, match=message):
        read(content)


def test_two_keys_that_resolve_differently_need_the_option(read):
    nodes = [{"hw_id": hardware, "net_id": net} for hardware, net in ("12", "21", "33")]
    text = json.dumps(linked("id", "123") | {"nodes": nodes})
    with pytest.raises(ra.InputError, match="--node-key"):
        read(text)
    assert list(read(text, node_key="net_id")) == ["2", "1", "3"]


def test_a_workbook(read):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Survey, north field"])
    sheet = book.create_sheet("links")
    for row in (["Our links"], [], ["From", "To", "PRR"], [1.0, "b, c", 0.5], ["b, c", 3, 1]):
        sheet.append(row)
    book.save(file)
    graph = read(file.getvalue())
    assert list(graph.edges(data="prr")) == [("1", "b, c", 0.5), ("b, c", "3", 1)]
    assert "read only the sheet 'links'" in read.warnings[0]
    with pytest.raises(ra.InputError, match="did you mean 'links'"):
        read(file.getvalue(), sheet="link")
