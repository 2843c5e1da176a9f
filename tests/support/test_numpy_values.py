"""NumPy's numbers give just what Python's give."""

import json

import numpy as np
import pytest

import radioactors as ra
from radioactors.support.numpy_values import without_numpy


def options(whole, real):
    return {
        "root": whole(1),
        "message": (whole(7), "x"),
        "jam": real(0.125),
        "repeat": whole(2),
        "frequencies": whole(2),
        "max_rounds": whole(120),
        "crashes": {whole(3): whole(9)},
        "wake": {whole(2): whole(2)},
        "limits": ra.Limits(nodes=whole(99)),
    }


def test_a_run_and_its_trace_are_the_same(tmp_path):
    def recorded(whole, real):
        path = tmp_path / whole.__name__
        more = {"seed": whole(3), "loss": real(0.25), "trace": path}
        result = ra.run("executor", "path:4", **options(whole, real), **more)
        trace = ra.read_trace(path)
        trace.view(round=whole(1), why=whole(0))
        return path.read_text(), json.dumps([result.to_dict(), trace.rounds(whole(1), whole(2))])

    assert recorded(np.int64, np.float32) == recorded(int, float)


@pytest.mark.slow
def test_a_sweep_has_the_same_keys_and_commands():
    def rows(whole, real, several):
        lists = {"sizes": several([4, 5]), "seeds": several([1]), "cases": [{"loss": real(0.5)}]}
        settings = {"workers": whole(1), "time_limit": real(60)}
        return ra.sweep("executor", "path", **lists, **settings, **options(whole, real))

    found = rows(np.int32, np.float32, np.array)
    assert json.dumps(found) == json.dumps(rows(int, float, list))
    ra.plot(found, "nodes", "ok", where={"seed": np.int64(1)}, confidence=np.float32(0.5))


@pytest.mark.slow
def test_an_audit_takes_them():
    assert ra.audit("executor", "path:4", sample=np.int64(2), seed=np.int64(1)).replayed == 2


def test_a_network_is_the_same():
    ours = ra.load_network("tree:9", seed=np.int64(4), skip_lines=np.int64(0))
    assert list(ours.edges) == list(ra.load_network("tree:9", seed=4).edges)


def test_a_value_without_them_is_not_copied():
    value = {"a": [1, (2, {3})]}
    value["itself"] = value
    assert without_numpy(value) is value
