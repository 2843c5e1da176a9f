import warnings

import pytest

import radioactors as ra


@pytest.fixture
def read(tmp_path):
    """Load `content` from a file. The warnings are left in `read.warnings`."""

    def load(content, name="network", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = ra.load_network(tmp_path / name, **options)
        load.warnings = [str(warning.message) for warning in caught]
        return graph

    return load
