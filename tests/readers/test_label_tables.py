"""Tables of labels, as people and spreadsheets save them."""

import pytest

import radioactors as ra
from radioactors.readers.node_tables import read_labels


def read(tmp_path, text):
    (tmp_path / "labels.csv").write_text(text)
    return read_labels(tmp_path / "labels.csv")


@pytest.mark.parametrize(
    "text",
    [
        "a,01\nb\n",
        "My label file, week 3\n\nnode;label\na;01\nb;\n",
        "The label of each node\nnode,label\na,01\nb,\n",
        "```csv\na,01\nb,\n```\n",
        "sep=;\na;01\nb;\n",
        "sep=|\nTitle\nLabel|Node\n01|a\n|b\n",
        "bits,node,label,note\n2,a,01,root\n0,b,,\n",
        ",node,label\n0,a,01\n1,b,\n",
        ",label\na,01\nb,\n",
        "node , label\na , 01\n  \nb , \n",
    ],
)
def test_the_same_labels_in_other_forms(tmp_path, text):
    assert read(tmp_path, text) == {"a": "01", "b": ""}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,1,01\n", "line 1 .* need a header"),
        ("Title\nnode,label\na,2\n", "line 3 is not a node and its bit string"),
        ("node,label,label\na,0,1\n", "two columns called 'label'"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, words):
    with pytest.raises(ra.InputError, match=words):
        read(tmp_path, text)
