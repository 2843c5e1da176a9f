"""How a result shows itself."""

import dataclasses
import functools

import pytest

import radioactors as ra


async def reads_label(radio, label):
    return int(label, 2)


def writes_size(graph):
    return dict.fromkeys(graph, f"{len(graph):b}")


def test_a_result_shows_its_summary_in_a_notebook_as_text():
    algorithm = ra.Algorithm("<b>", "size", writes_size, reads_label)
    shown = ra.run(algorithm, "path:3")._repr_html_()
    assert "&lt;b&gt;: correct, every node answers 3" in shown
    assert "label bits" in shown


@pytest.mark.parametrize("name", ["executor", "timed-broadcast"])
def test_a_built_in_with_another_part_keeps_its_bound_only_as_claimed(name):
    original = ra.get_algorithm(name)

    @functools.wraps(original.label)
    def label(*arguments, **keywords):
        return original.label(*arguments, **keywords)

    before = ra.run(original, "path:5").to_dict()
    assert before["bound_basis"] in ("measured", "proved")
    for change in ({"label": label}, {"label": label, "claims": ()}, {"channel": "radio"}):
        after = ra.run(dataclasses.replace(original, **change), "path:5").to_dict()
        assert (after["bound"], after["bound_basis"]) == (before["bound"], "claimed")
    renamed = ra.run(dataclasses.replace(original, name="mine"), "path:5").to_dict()
    assert renamed["bound_basis"] == before["bound_basis"]
