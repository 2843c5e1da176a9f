"""Each file has its own neighbours, and they are read afresh."""

import pytest

import radioactors as ra

MINE = """
import radioactors as ra
{top}
async def node(radio, label):
    {inside}
    return {size}
MINE = ra.Algorithm("mine", "size", None, node)
"""
IMPORTS = {
    "at the top": ("import helper", "", "helper.SIZE"),
    "when it runs": ("", "from helper import SIZE", "SIZE"),
    "through a package": ("import parts.inner", "", "parts.inner.SIZE"),
    "by importlib": ("import importlib; h = importlib.import_module('helper')", "", "h.SIZE"),
}


def write(folder, size, top="import helper", inside="", answer="helper.SIZE"):
    (folder / "parts").mkdir(parents=True, exist_ok=True)
    (folder / "parts/inner.py").write_text("from helper import SIZE")
    (folder / "helper.py").write_text(f"SIZE = {size}")
    (folder / "mine.py").write_text(MINE.format(top=top, inside=inside, size=answer))
    return str(folder / "mine.py")


@pytest.mark.parametrize("parts", IMPORTS.values(), ids=IMPORTS)
def test_two_folders_each_have_their_own_helper(tmp_path, parts):
    algorithms = [ra.get_algorithm(write(tmp_path / str(size), size, *parts)) for size in (1, 2)]
    assert [ra.run(each, "path:1").outputs[0] for each in algorithms] == [1, 2]


def test_an_edited_helper_is_read_again(tmp_path):
    assert [ra.run(write(tmp_path, size), "path:1").outputs[0] for size in (1, 2)] == [1, 2]


@pytest.mark.slow
def test_sweeps_and_audits_keep_the_helpers_apart(tmp_path):
    files = [write(tmp_path / str(size), size) for size in (1, 2)]
    assert [row["ok"] for row in ra.sweep(files, "path:2")] == [False, True]
    assert ra.assert_local(files[1], "path:2").result.ok
