"""The samples in ../shared, each read as its folder's table of expectations says."""

import csv
import json

import pytest

from tests.graphs import SHARED

TABLES = [SHARED.parent / folder / "expected.tsv" for folder in ("inputs", "tables")]
ROWS = [
    row | {"path": table.parent / row["file"]}
    for table in TABLES
    if table.exists()
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
]


@pytest.mark.skipif(not ROWS, reason="the samples in ../shared are absent")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_a_sample_is_read_rightly(cli, row):
    status, out, err = cli("network", row["path"], "--json", *row["flags"].split())
    if status == 2 and row["refusal_is_right_too"] == "yes":
        assert " --" in err
    else:
        assert status == 0, err
        counts = ("nodes", "edges", "pieces")
        assert [str(json.loads(out)[name]) for name in counts] == [row[name] for name in counts]
