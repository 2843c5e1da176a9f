"""The samples in ../shared/inputs, each read as its table of expectations says."""

import csv
import json

import pytest

from tests.graphs import SHARED

TABLE = SHARED.parent / "inputs" / "expected.tsv"
ROWS = (
    list(csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t")) if TABLE.exists() else []
)


@pytest.mark.skipif(not ROWS, reason="the samples in ../shared are absent")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_a_sample_is_read_rightly(cli, row):
    status, out, err = cli("network", TABLE.parent / row["file"], "--json", *row["flags"].split())
    if status == 2 and row["refusal_is_right_too"] == "yes":
        assert "pass --" in err
    else:
        assert status == 0, err
        counts = ("nodes", "edges", "pieces")
        assert [json.loads(out)[name] for name in counts] == [int(row[name]) for name in counts]
