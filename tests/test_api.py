import dataclasses
import inspect
import subprocess
import sys

import pytest

import radioactors as ra
from radioactors.pictures.options import ViewKeywords, ViewOptions
from radioactors.readers.options import ReadKeywords, ReadOptions
from radioactors.runs.options import RunKeywords, RunOptions, SweepKeywords


def test_every_public_name_resolves():
    assert all(getattr(ra, name) is not None for name in ra.__all__)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import radioactors.cli.process", "networkx numpy rich structlog trio asyncio"),
        (
            "import radioactors as ra; ra.run('fast-sd', 'grid:4x4')",
            "numpy scipy pysat rich structlog msgspec trio dask matplotlib",
        ),
        ("import radioactors as ra; ra.search", "numpy scipy pysat dask matplotlib"),
    ],
)
def test_heavy_libraries_load_only_when_used(code, unwanted):
    check = f"{code}; import sys; print(*(set({unwanted!r}.split()) & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == ""


@pytest.mark.parametrize(
    ("options", "keywords"),
    [(RunOptions, RunKeywords), (ReadOptions, ReadKeywords), (ViewOptions, ViewKeywords)],
)
def test_the_types_of_the_options_list_them_all(options, keywords):
    assert {field.name for field in dataclasses.fields(options)} == set(keywords.__annotations__)
    assert set(RunKeywords.__annotations__) - set(SweepKeywords.__annotations__) == {"seed"}


PUBLIC = [getattr(ra, name) for name in ra.__all__] + [
    getattr(ra.blocks, n) for n in ra.blocks.__all__
]


@pytest.mark.parametrize(
    "function", [*filter(inspect.isfunction, PUBLIC)], ids=lambda f: f.__name__
)
def test_a_public_function_explains_its_arguments_and_has_an_example(function):
    text = function.__doc__
    assert [name for name in inspect.signature(function).parameters if f"{name}:" not in text] == []
    assert ">>>" in text
    assert "Returns:" in text or function is ra.export_csv
