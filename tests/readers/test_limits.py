import gzip
import random

import networkx as nx
import pytest

import radioactors as ra

LAUGHS = (
    '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
)


@pytest.mark.parametrize(
    "spec",
    [
        "complete:10000000",
        "complete:100000",
        "hypercube:1024",
        "grid:99999x99999",
        "gnp:900000,0.5",
        "gn:1000000",
    ],
)
def test_a_huge_spec_is_refused_before_it_is_built(spec):
    with pytest.raises(ra.InputError, match=r"past the limit.*--limit"):
        ra.load_network(spec)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 1000000000 1\ne 1 2\n", "on nodes"),
        ("*Vertices 1000000000\n*Edges\n1 2\n", "on nodes"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 1\n1 2\n",
            "on nodes",
        ),
        ("1000000000 2\n1 3\n3 4\n", "on nodes"),
        (":~~~~~~~~\n", "on nodes"),
        (LAUGHS, "entities can expand"),
        ('{"links": ' + "[" * 100_000, "on nesting"),
        ("graph [ " + "a [ " * 100_000, "on nesting"),
        ("graph " + "{" * 100_000, "on nesting"),
        ("<graphml>" + "<a>" * 100_000, "on nesting"),
        ("", "empty"),
        (" \n\n", "empty"),
        ("# only a comment\n", "no rows"),
        (random.Random(0).randbytes(3000), "binary"),
        (bytes(100), "binary"),
        (b"PK\x03\x04", "workbook"),
        (gzip.compress(b"1 2\n" * 999, mtime=0)[:-12], "cut short"),
        ("<html><body>404</body></html>", "not GraphML"),
        ("Dhc\nDhc\n", "take a collection"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_hopeless_file_gets_one_line_and_status_2(cli, tmp_path, content, message):
    (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
    status, out, err = cli("network", tmp_path / "file")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert any(words in err for words in message.split("|"))


@pytest.mark.parametrize(
    ("content", "limit", "needed"),
    [
        (gzip.compress(b"1 2\n" * 500, mtime=0), "bytes", 2000),
        ("1 2\n2 3\n", "bytes", 8),
        ("1 2\n2 3\n", "nodes", 3),
        ("graph { {a b} -- {c d} }", "edges", 4),
        ("graph { { { a } } }", "nesting", 3),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_each_limit_is_exact_and_can_be_raised(cli, content, limit, needed):
    assert (
        f"--limit {limit}=N"
        in cli("network", "-", "--limit", f"{limit}={needed - 1}", stdin=content).err
    )
    assert cli("network", "-", "--limit", f"{limit}={needed}", stdin=content).status == 0


def test_a_range_that_joins_too_many_pairs_is_refused(read):
    with pytest.raises(ra.InputError, match="on edges"):
        read("x,y\n" + "".join(f"{x},0\n" for x in range(20_000)), range=1e9)


def test_a_long_table_is_streamed_and_counted(read, monkeypatch):
    monkeypatch.setattr("radioactors.readers.tables.cells._KEPT_ROWS", 50)
    monkeypatch.setattr("radioactors.readers.text._CHUNK", 333)
    text = "from,to,prr\n" + "1,2,0.25\n" * 300 + "1,2,0.75\n" * 100 + "2,3,1\n"
    assert list(read(text).edges(data="prr")) == [("1", "2", 0.375), ("2", "3", 1)]
    with pytest.raises(ra.InputError, match="line 403: '3' lacks an end"):
        read(text + "3\n")


@pytest.mark.parametrize("graph", [nx.circulant_graph(200, [1, 2, 3]), nx.path_graph(200)], ids=str)
def test_adjacency_lists_whose_first_rows_are_even_are_read(read, monkeypatch, graph):
    monkeypatch.setattr("radioactors.readers.tables.cells._KEPT_ROWS", 50)
    found = read("\n".join(nx.generate_adjlist(graph)))
    assert nx.utils.edges_equal(nx.relabel_nodes(found, int).edges, graph.edges)
