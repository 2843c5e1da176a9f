"""Our own files still open after an editor or a shell has saved them in its way."""

import pytest

import radioactors as ra


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    (folder / "é.txt").write_text("Zoë b\nb c\n", "utf-8")
    ra.run("executor", folder / "é.txt", trace=folder / "trace").save_labels(folder / "labels")
    ra.export_csv(ra.sweep("executor", folder / "é.txt", output=folder / "rows"), folder / "csv")
    return folder


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_any_encoding_and_line_end(files, tmp_path, encoding, line_end):
    for name in ("trace", "labels", "rows", "csv"):
        text = (files / name).read_text("utf-8-sig")
        (tmp_path / name).write_bytes(text.replace("\n", line_end).encode(encoding))
    assert ra.read_trace(tmp_path / "trace").node("Zoë") == ra.read_trace(files / "trace").node(
        "Zoë"
    )
    assert ra.run("executor", files / "é.txt", labels=tmp_path / "labels").ok
    assert ra.read_sweep(tmp_path / "rows") == ra.read_sweep(files / "rows")
    assert ra.plot(tmp_path / "csv", "nodes", "edges").axes[0].lines[0].get_xydata().tolist() == [
        [3, 2]
    ]


def test_a_sweep_resumes_from_a_file_that_was_saved_again(files, tmp_path):
    (tmp_path / "rows").write_text((files / "rows").read_text(), "utf-16")
    rows = ra.sweep("executor", [files / "é.txt", "path:2"], output=tmp_path / "rows")
    assert (rows.reused, ra.read_sweep(tmp_path / "rows")) == (1, rows)


@pytest.mark.parametrize("content", [b"\x00\xff\xfe\x01", b"[1]\n", b"a,b\n1,2\n", b"\x1f\x8bxx"])
@pytest.mark.parametrize("command", ["inspect", "export -o out.csv", "plot -x a -y b -o out.png"])
def test_unreadable_input_exits_with_2(cli, tmp_path, monkeypatch, command, content):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_bytes(content)
    assert cli(*command.split(), "file").status == 2
