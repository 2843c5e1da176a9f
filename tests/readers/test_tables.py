import gzip
import math
import random
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radioactors as ra
from tests.graphs import connected_graphs, edge_set, same_graph

NUMBERS = edge_set(nx.Graph([(1, 2), (2, 3), (3, 1), (3, 4)]))
WORDS = edge_set(nx.Graph([("Zoë", "bob"), ("bob", "cy"), ("cy", "Zoë"), ("cy", "di")]))


def edges(text):
    return {frozenset(edge.split("~")) for edge in text.split("|")}


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 1\n3 4",
        "1\t2\r\n2\t3\r\n3\t1\r\n3\t4\r\n",
        "1,2\r2,3\r3,1\r3,4\r",
        "\n 1 ; 2 ;;\n;;;\n2;3\n\n3;1;\n3;4\n",
        "1|2\n2|3\n3|1\n3|4\n",
        "1 2\n2\t3\n3  1\n3\t4\n",
        "1 2\t0.5\n2 3\t1\n3 1\t2\n3 4\t2\n",
        "1,\t2\n2,\t3\n3,\t1\n3,\t4\n",
        "1 2;\n2 3;\n3 1;\n3 4;\n",
        '"1", "2"\n"2" ,"3"\n3,1\n3,4\n',
        "1;2;0,5\n2;3;1,5\n3;1;2\n3;4;7,25\n",
        "1 2 0,5\n2 3 1,5\n3 1 2,0\n3 4 7,25\n",
        "1 2 5\n2 3\n3 1 7\n3 4\n",
        "1 2 wifi\n2 3 vpn\n3 1 wifi\n3 4 wifi\n",
        "1 2 {'a': 1, 'b': 2}\n2 3 {}\n3 1 {'a': 1, 'b': 2}\n3 4 {}\n",
        "1 -- 2\n2 -- 3\n3 -- 1\n3 -- 4\n",
        "sep=;\n1;2\n2;3\n3;1\n3;4\n",
        "source,target\n1,2\n2,3\n3,1\n3,4\n",
        "From;To\n1;2\n2;3\n3;1\n3;4\n",
        "u v\n1 2\n2 3\n3 1\n3 4\n",
        "NODE1,NODE2\n1,2\n2,3\n3,1\n3,4\n",
        "weight,Target,id,Source\n9,1,0,2\n9,2,1,3\n9,3,2,1\n9,3,3,4\n",
        ",source,target\n0,1,2\n1,2,3\n2,3,1\n3,3,4\n",
        "#,source,target\n7,1,2\n8,2,3\n9,3,1\n10,3,4\n",
        "# weight source target\n9 1 2\n9 2 3\n9 3 1\n9 3 4\n",
        "Our lab, 2nd floor\n\nsource;target\n1;2\n2;3\n3;1\n3;4\n",
        "Links from node to node\nsource target\n1 2\n2 3\n3 1\n3 4\n",
        "The lab's network\n1 2\n2 3\n3 1\n3 4\n",
        "Lab 3 sensors\n1 2\n2 3\n3 1\n3 4\n",
        "caller,callee\n1,2\n2,3\n3,1\n3,4\n",
        "source,target\n1,2\n2,3\nsource,target\n3,1\n3,4\n",
        'source,target,note\n1,2,"two\nlines"\n2,3,\n3,1,a;b\n3,4,\n',
        "# a comment\n% another\n1 2 # inline\n2 3\n  # indented\n3 1\n3 4\n",
        "4 4\n1 2\n2 3\n3 1\n3 4\n",
        "4 4 4\n1 2\n2 3\n3 1\n3 4\n",
        "4\n1 2\n2 3\n3 1\n3 4\n",
        "1 2 3\n2 3\n3 4\n4\n",
        "1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n",
        "1: 2, 3\n2: 1, 3\n3: 1, 2, 4\n4: 3\n",
        "1,2,3\n2,1,3\n3,1,2,4\n4,3\n",
        "node,neighbours\n1,2,3\n2,3\n3,4\n",
        ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
        "id;1;2;3;4\n1;;0,5;1\n2;0,5;;1\n3;1;1;;1\n4;;;1\n",
        "Adjacency\n,1,2,3,4\n1,0,1,1,0\n2,0,0,1,0\n3,0,0,0,1\n4,0,0,0,0\n",
        "1 2 3 4\n1 0 1 1 0\n2 1 0 1 0\n3 1 1 0 1\n4 0 0 1 0\n",
        "1,2,3,4\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
        "1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
    ],
)
def test_ordinary_forms_give_the_clean_graph(read, text):
    graph = read(text)
    assert (edge_set(graph), len(graph)) == (NUMBERS, 4)


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("header", ["", "Source,Target\r\n"])
def test_encodings(read, header, encoding, zipped):
    data = f"{header}Zoë,bob\r\nbob,cy\r\ncy,Zoë\r\ncy,di\r\n".encode(encoding)
    assert edge_set(read(gzip.compress(data) if zipped else data)) == WORDS
    assert read.warnings == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b\nb c\n", "a~b|b~c"),
        ("a,b\n", "a~b"),
        ("a likes b\nb likes c\na likes c\n", "a~b|b~c|a~c"),
        ("e 1 2\ne 1 3\n", "1~2|1~3"),
        ("0,10,11\n1,11,12\n2,12,13\n", "10~11|11~12|12~13"),
        ("26 1 2\n26 2 3\n26 3 4\n", "26~1|26~2|26~3"),
        ("0 1 2\n1 2 3\n2 3 4\n", "0~1|1~2|2~3"),
        ("1 0 2\n2 0 1\n3 1 2\n4 1 3\n", "1~0|2~0|3~1|4~1"),
        ("1 11 1\n1 12 2\n2 13 1\n3 14 2\n", "1~11|1~12|2~13|3~14"),
        ("0,0,1\n1,0,2\n2,1,2\n", "0~1|0~2|1~2"),
        ("140 3 8\n160 8 9\n160 3 9\n220 9 5\n", "3~8|8~9|3~9|9~5"),
        ("1700000003 3 8\n1700000001 5 9\n", "3~8|5~9"),
        ("a b\nc d\ne f\ng h\ni j\n", "a~b|c~d|e~f|g~h|i~j"),
        ("1 2 3 4 5\n2 1 3\n3 1 2\n4 1\n5 1\n", "1~2|1~3|1~4|1~5|2~3"),
        ("0 1 2 3 4\n1 2\n2\n3\n4\n", "0~1|0~2|0~3|0~4|1~2"),
        ("12:00:01 a b\n12:00:02 b c\n", "a~b|b~c"),
        ("when,who,whom,rssi\n1,1,2,-60\n2,2,3,-70\n3,3,1,-9\n", "1~2|2~3|3~1"),
        ("A,x B,y 2\nA,x C,z 3\nB,y C,z 1\n", "A,x~B,y|A,x~C,z|B,y~C,z"),
        ("u v\nv w\nw u\n", "u~v|v~w|w~u"),
        ("node1,node2\nnode2,node3\n", "node1~node2|node2~node3"),
        ("node3,node4\nnode2,node1\n", "node3~node4|node2~node1"),
        ("p q 1 2\nq r 1 2\n", "p~q|q~r"),
        ("a,b,weight\na,c,1\nb,c,2\n", "a~c|b~c"),
        ("x y\ny z\n", "x~y|y~z"),
        ("source,a\na,target\n", "source~a|a~target"),
        ("gateway 1\n1 2\n2 3\n", "gateway~1|1~2|2~3"),
        ("007 7\n7 7.0\n", "007~7|7~7.0"),
        ("NA,null\nnull,None\n", "NA~null|null~None"),
        ("http://a/#x http://b/#y\nhttp://b/#y c#\n", "http://a/#x~http://b/#y|http://b/#y~c#"),
        (
            "New York,Los Angeles\nLos Angeles,Room # 4\n",
            "New York~Los Angeles|Los Angeles~Room # 4",
        ),
        ('"New York" Boston\nBoston "O\'Hare"\n', "New York~Boston|Boston~O'Hare"),
        ('"Doe, J";"Roe; R"\n"Doe, J";x\n', "Doe, J~Roe; R|Doe, J~x"),
        ("Doe, J\tRoe, R\nRoe, R\tPoe, E\n", "Doe, J~Roe, R|Roe, R~Poe, E"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)~(0, 1)|(0, 1)~(1, 1)"),
        ("[bold] <b>\n<b> c\n", "[bold]~<b>|<b>~c"),
        ("Zoe\u0308 a\nZo\u00eb b\n", "Zoë~a|Zoë~b"),
        ("0 1 5\n1 2 3\n2 0 1\n", "0~1|1~2|2~0"),
        ("0,1,1\n1,0,0\n1,0,0\n", "0~1|0~2"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a~b|b~c"),
        ("4 5\n0 1\n1 2\n2 3\n3 0\n0 2\n", "0~1|1~2|2~3|3~0|0~2"),
        ("3 2\na b\nb c\n", "a~b|b~c"),
        ("% bip unweighted\n1 1\n1 2\n", "left 1~right 1|left 1~right 2"),
    ],
)
def test_names_and_first_edges_are_kept(read, text, expected):
    assert edge_set(read(text)) == edges(expected)


@pytest.mark.parametrize(
    ("text", "line", "flag", "option", "expected"),
    [
        ("person,friend\nann,bob\nbob,cy\n", 1, "--header", {"header": True}, "ann~bob|bob~cy"),
        (
            "source,target\ntarget,ann\n",
            1,
            "--no-header",
            {"header": False},
            "source~target|target~ann",
        ),
        ("3 2\n1 2\n1 3\n", 1, "--header", {"header": True}, "1~2|1~3"),
        ("3 2\n1 2\n1 3\n", 1, "--no-header", {"header": False}, "1~2|1~3|3~2"),
        ("34 78\n1 2\n2 3\n", 1, "--header", {"header": True}, "1~2|2~3"),
        ("1 2 3\n2 3 1\n3 1 2\n", 1, "--format adjlist", {"format": "adjlist"}, "1~2|2~3|3~1"),
        ("1 2 3\n2 4\n", 1, "--format edgelist", {"format": "edgelist"}, "1~2|2~4"),
        (
            "a b c\nb d e\nc f g\n",
            1,
            "--format adjlist",
            {"format": "adjlist"},
            "a~b|a~c|b~d|b~e|c~f|c~g",
        ),
        ("1 wifi 2\n2 vpn 3\n", 1, "--columns 1,3", {"columns": [1, 3]}, "1~2|2~3"),
        ("91 1 2\n93 2 3\n94 3 1\n", 1, "--columns 2,3", {"columns": [2, 3]}, "1~2|2~3|3~1"),
        ("1: 2 3\n2: 1\n\n1: 4\n", 4, "--format adjlist", {"format": "adjlist"}, "1~2|1~3|1~4"),
        (
            "3 2\n0 5 9\n1 7 7\n2 8 1\n0 1 4\n1 2 6\n",
            5,
            "--skip-lines 4",
            {"skip_lines": 4},
            "0~1|1~2",
        ),
        ("a b\n#c b\n", 2, "--comments none", {"comments": "none"}, "a~b|#c~b"),
        ("a b\n#c b\n", 2, "--comments '#'", {"comments": "#"}, "a~b"),
        ("v,w\na,b\nb,c\n", 1, "--header", {"header": True}, "a~b|b~c"),
        ("a;b;c\nd;b\n", 1, "--format adjlist", {"format": "adjlist"}, "a~b|a~c|d~b"),
        ("a,x;b,y\nb,y;c,z\n", 2, "--delimiter", {"delimiter": ";"}, "a,x~b,y|b,y~c,z"),
        ("1,0.5,0.5\n2,0.7,0.5\n", 1, "--range", {"range": 1}, "1~2"),
    ],
)
def test_an_ambiguous_file_names_the_line_and_the_option(read, text, line, flag, option, expected):
    with pytest.raises(ra.InputError, match=f"line {line}: .*{flag}"):
        read(text)
    assert edge_set(read(text, **option)) == edges(expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n1 3\n3", "line 3: .*cut short"),
        ('a,b\n"b,c\nc,d\n', "line 2: a quote"),
        ("Boston York\nNew York Boston\nNew Haven Boston\n", "line 2: .*quote names with spaces"),
        ("source,target\nDoe, J,Roe\n", "line 2: .*more cells than the header"),
        ("a,#tag\n#tag,b\n", "line 2: '#tag' is a node"),
        ("0,1,1,0\n1,0,1,0\n1,1,0,1\n", "not square or is cut short"),
        (",a,b,c\na,0,1,1\nb,1,0,1\n", "not square or is cut short"),
        ("é a\n".encode() + "é b\n".encode("cp1252"), "mixes encodings"),
        ("source,target\n", "no nodes"),
        ("ann 34\nbob 27\ncy 51\n", "no two columns look like the same nodes"),
        ("0.5 21.3\n1.0 21.9\n1.5 22.4\n", "no two columns look like the same nodes"),
        ("v 1 0\nv 2 0\nv 3 1\ne 1 2\ne 2 3\ne 0 3\n", "is not a link like the other rows"),
        ("gain;0;1;-60\ngain;1;0;-61\nnoise;0;-99.5;4\n", "is not a link like the other rows"),
        ("up;0;1;9\nup;1;0;9\ndown;0;-99.5;4\ndown;1;-9.5;4\n", "or a keyword"),
        ("a:\n  x: 1\n  y: 2\n", "line 1: this looks like YAML"),
        ("edges:\n- [a, b]\n", "looks like YAML"),
        ("a: [b, c]\nb: [a]\n", "looks like YAML"),
        ("3 2\n1 2\n2 3\n\n4 3\n1 2\n1 3\n1 4\n", "line 5: .*a second graph"),
        ("0 0.0 1.5 2.5\n1 0.0 7.5 2.5\n", "--range"),
        ("0 0 1.5 2.5\n1 0 7.5 2.5\n0 1 3.5 2.5\n1 1 9.5 2.5\n", "a node, a time and its position"),
        ("1 2\n2 3\nTotal 2\n", "looks like a sum"),
        ("hello", "an edge needs two names"),
        ("n/a,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", "looks like a matrix"),
        (",A,B,C\na,0,1,1\nb,1,0,1\nc,1,1,0\n", "looks like a matrix"),
    ],
)
def test_a_broken_table_is_refused(read, content, message):
    with pytest.raises(ra.InputError, match=message):
        read(content)


def test_what_is_dropped_is_told_in_one_line(cli):
    status, _, err = cli("run", "fast-sd", "-", stdin="a b\nb a\na b\nb b\nb c\n")
    assert status == 0
    assert err == (
        "warning: standard input: dropped 1 self-loop; dropped 1 parallel edge; "
        "merged 1 link listed in both directions\n"
    )


@pytest.mark.parametrize(
    "text", ["source,target\n1,2\n3,\n", "1 2\n2 1\n3\n", "3 1\n1 2 0.5\n", "0,1,0\n1,0,0\n0,0,0\n"]
)
def test_a_node_without_links_counts(cli, text):
    status, _, err = cli("run", "fast-sd", "-", stdin=text)
    assert status == 2
    assert "2 components, of 2, 1 nodes" in err


@pytest.mark.parametrize("twin", ["Bob", "bob # a remark"])
def test_names_that_look_alike_are_kept_apart_with_a_warning(read, twin):
    assert len(read(f"ann,bob\nann,{twin}\n")) == 3
    assert f"{twin!r} and 'bob'" in read.warnings[0]


def test_the_files_name_settles_its_kind_but_not_where_its_names_end(read):
    assert edge_set(read("1 2 3\n2 4\n", "a.edgelist")) == edges("1~2|2~4")
    with pytest.raises(ra.InputError, match="quote names with spaces"):
        read("Boston York\nNew York Boston\n", "a.edgelist")


def test_columns_by_name_and_skipped_lines(read):
    text = "x y\nz\nwhen,caller,callee\n1,ann,bob\n2,bob,cy\n"
    assert edge_set(read(text, skip_lines=2, columns=["Caller", "callee"])) == edges(
        "ann~bob|bob~cy"
    )


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y\na,0,0\nb,0.1,0\nc,0.1,0.1\n",
        "Field one\nY (m);X (m);Name\n0;0;a\n0;0,1;b\n0,1;0,1;c\n",
        "a 0,2 0,0\nb 0,3 0,0\nc 0,3 0,1\n",
        "# id y x\na 0 0\nb 0 .1\nc 1e-1 .1\n",
        "id,x,y,z\na,0,0,0\nb,0,0,0.1\nc,0,0,0.2\n",
    ],
)
def test_positions_give_a_unit_disk_graph(read, text):
    assert edge_set(read(text, range=0.1)) == edges("a~b|b~c")
    with pytest.raises(ra.InputError, match="--range"):
        read(text)


def test_latitude_and_longitude_are_measured_on_the_globe(read):
    # At 60° north a degree of longitude is 55.6 km, and one of latitude 111.2 km.
    text = "name,lon,lat\na,179.5,60\nb,-179.5,60\nc,179.5,61\n"
    assert edge_set(read(text, range=56_000)) == edges("a~b")
    assert read(text, range=56_000).graph["connecting_range"] == pytest.approx(111_195, abs=2)


@given(
    st.lists(
        st.tuples(st.integers(0, 60), st.integers(0, 60)), min_size=2, max_size=30, unique=True
    )
)
def test_the_range_that_is_suggested_is_the_smallest_that_connects(read, points):
    text = "x,y\n" + "".join(f"{x},{y}\n" for x, y in points)
    with pytest.raises(ra.InputError, match="smallest range") as refusal:
        ra.run("fast-sd", read(text, range=0.5))
    suggested = float(re.search(r"connects it is ([\d.]+)", str(refusal.value))[1])
    distances = nx.Graph(
        (p, q, {"weight": math.dist(p, q)}) for p in points for q in points if p < q
    )
    longest = max(weight for *_, weight in nx.minimum_spanning_tree(distances).edges(data="weight"))
    assert suggested == pytest.approx(longest, rel=2e-5)
    assert nx.is_connected(read(text, range=suggested))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,x,y\na,0,0\na,1,1\n", "line 3: 'a' has a second position"),
        ("id,x,y\na,0,0\nb,1\n", "line 3: expected a name and 2 numbers"),
        ("id,x,y\na,0,5,1,5\n", "line 2: there are too many cells"),
        ("id;x;y\na;1,234;0.5\n", "line 2: the numbers mix"),
        ("id,lat,lon\na,120,50\n", "line 2: .* is no latitude"),
        ("id,x,y\na,0,1\nTotal,0,1\n", "line 3: 'Total' looks like a sum"),
        ("0.5,0.1,0.2\n", "line 1: three numbers could be"),
    ],
)
def test_doubtful_positions_are_refused(read, text, message):
    with pytest.raises(ra.InputError, match=message):
        read(text, range=1)


def test_a_row_that_is_commented_out_is_told_of(read):
    assert edge_set(read("1 2\n#2 4\n2 3\n")) == edges("1~2|2~3")
    assert "1 line in the form of a link, first line 2" in read.warnings[0]


@pytest.mark.parametrize("header", ["", "x,y,z\n"])
def test_columns_that_are_given_are_obeyed(read, header):
    text = header + "0,20,0\n100,20,0\n200,20,0\n"
    assert edge_set(read(text, range=150, columns="x,y,z")) == edges("0~1|1~2")


def test_three_bare_numbers_are_not_guessed_at(read):
    text = "0,20,0\n100,20,0\n200,20,0\n"
    with pytest.raises(ra.InputError, match="--columns id,x,y or --columns x,y,z"):
        read(text, range=150)
    assert list(read(text, range=150, columns="id,x,y")) == ["0", "100", "200"]


def test_an_option_that_cannot_apply_is_told_of(read):
    assert len(read("x\ngraph { a -- b }", header=True, skip_lines=1)) == 2
    assert read.warnings[0].endswith("--header does not apply to dot")


EXTRAS = {
    "index": lambda row, coins: row,
    "no": lambda row, coins: row + 1,
    "time": lambda row, coins: 1_700_000_000 + 10 * row,
    "t": lambda row, coins: 100 * (row + 1),
    "date": lambda row, coins: f"2024-01-01T00:{row // 60:02}:{row % 60:02}",
    "kind": lambda row, coins: "link",
    "medium": lambda row, coins: coins.choice(["wifi", "vpn", "cable"]),
    "channel": lambda row, coins: 126,
    "freq": lambda row, coins: coins.choice([2405, 2410, 2480]),
    "rssi": lambda row, coins: coins.randint(-95, -40),
    "prr": lambda row, coins: coins.randint(1, 99) / 100,
    "length": lambda row, coins: round(coins.uniform(1, 90), 3),
}


@pytest.mark.slow
@settings(max_examples=400)
@given(graph=connected_graphs(min_nodes=3, max_nodes=20), coins=st.randoms(use_true_random=True))
def test_a_table_with_extra_columns_is_read_exactly_or_refused(read, graph, coins):
    naming = coins.choice([str, lambda v: str(v + 1), "n{}".format, "10.0.0.{}".format])
    graph = nx.relabel_nodes(graph, naming)
    rows = [list(edge) for edge in graph.edges]
    if coins.random() < 0.3:
        rows += [row[::-1] for row in rows]
    if coins.random() < 0.5:
        coins.shuffle(rows)
    ends = coins.choice([None, None, ["source", "target"], ["caller", "callee"]])
    header = list(ends or "ab")
    for name in coins.sample(sorted(EXTRAS), coins.randint(0, 3)):
        # Without a header, a whole number before the ends may itself be an end.
        is_plain = ends or name not in ("index", "no", "t", "channel", "freq", "medium")
        place = coins.randint(0, len(header)) if is_plain else len(header)
        header.insert(place, name)
        for number, row in enumerate(rows):
            row.insert(place, EXTRAS[name](number, coins))
    mark = coins.choice([",", ";", "\t", " ", "|"])
    text = "".join(mark.join(map(str, row)) + "\n" for row in [header] * bool(ends) + rows)
    try:
        found = read(text)
    except ra.InputError as refusal:
        found = str(refusal)
    if isinstance(found, str):
        assert "--" in found
        assert ends != ["source", "target"]
        places = [1 + header.index(name) for name in ends or "ab"]
        found = read(text, columns=places, header=bool(ends), delimiter=mark)
    assert same_graph(found, graph), text


@pytest.mark.parametrize(
    "text",
    [
        "Our lab\nsource,target\n1,2\n",
        "source,target\n1,2\nsource,target\n2,3\n",
        "Our lab\n,a,b\na,0,1\nb,1,0\n",
    ],
)
def test_no_row_is_dropped_without_a_word(read, text):
    read(text)
    assert re.search("for a title|passed over the header", read.warnings[0])


@pytest.mark.parametrize("weight", ["", ",0.5"])
def test_a_long_plain_table_is_read_like_any_other(read, weight):
    coins = random.Random(1)
    rows = [f"n{coins.randrange(300)},n{coins.randrange(300)}{weight}\n" for _ in range(20_100)]
    at_once, told = read("".join(rows)), read.warnings
    row_by_row = read("".join(rows) + "# a comment, which is not plain\n")
    assert list(at_once.edges(data=True)) == list(row_by_row.edges(data=True))
    assert (list(at_once), told) == (list(row_by_row), read.warnings)


def test_a_few_words_between_numbers_are_refused_unless_the_header_settles_it(read):
    rows = "3,cable,4\n1,vpn,6\n3,vpn,5\n2,vpn,6\n2,cable,4\n"
    with pytest.raises(ra.InputError, match="an end, or a keyword"):
        read("caller,medium,callee\n" + rows)
    assert "vpn" in read("host,uplink,weight\n" + rows)
