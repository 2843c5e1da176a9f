"""How a result shows itself."""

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
