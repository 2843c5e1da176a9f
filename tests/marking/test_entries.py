"""From a course site's download to one solution for each student. Nothing is run here."""

import os
from pathlib import Path

import pytest

import radioactors as ra
from radioactors.marking import entries
from radioactors.marking.solution_file import solution_of
from tests.marking.classes import solution, table, write, zipped

CODE = solution()
DOWNLOAD = {
    "flat.py": (CODE, "flat.py"),
    "SOL.PY": (CODE, "SOL.py"),
    "mailed.py.txt": (CODE, "mailed.py"),
    "_private.py": (CODE, "_private.py"),
    "nested/deep/er/solution.py": (CODE, "deep/er/solution.py"),
    "nested/deep/er/helper.py": ("# no Algorithm( here", None),
    "nested/test_solution.py": (CODE + "#", None),
    "nested/env/pyvenv.cfg": ("", None),
    "nested/env/lib/other.py": (CODE + "##", None),
    "nested/.hidden/old.py": (CODE + "###", None),
    "packed.zip": (
        zipped({"a/in.zip": zipped({"s.py": CODE}), "__MACOSX/s.py": "x"}),
        "packed.zip/a/in.zip/s.py",
    ),
    "alias/s.py": ("from radioactors import Algorithm as A\nMINE = A()", "s.py"),
    "alias/helper.py": ("", None),
    "changed/s.py": ("MINE = replace(OTHER, node=node)", "s.py"),
    "changed/helper.py": ("TEXT = OTHER.replace('a', 'b')", None),
    "twice/s.py": (CODE, "s.py"),
    "twice/z.zip": (zipped({"s.py": CODE}), None),
    "__MACOSX/flat.py": (CODE, None),
    ".DS_Store": ("", None),
}


def chosen_in(source, wanted=""):
    chosen = {}
    with entries.entries_in(Path(source), []) as found:
        for number, entry in enumerate(found):
            (folder := Path(f"desk-{number}")).mkdir()
            entry.copy_to(folder)
            chosen[entry.name] = solution_of(entry, folder, wanted).relative_to(folder).as_posix()
    return chosen


@pytest.mark.parametrize("packing", ["a folder", "a zip", "a zip of a folder"])
def test_each_entry_is_one_student_with_one_solution(packing):
    files = {name: content for name, (content, _) in DOWNLOAD.items()}
    top = "class/" if packing == "a zip of a folder" else ""
    if packing == "a folder":
        write("download", files)
    else:
        write(".", {"download": zipped({top + name: text for name, text in files.items()})})
    expected = {name.partition("/")[0]: file for name, (_, file) in DOWNLOAD.items() if file}
    assert chosen_in("download") == expected


def test_the_teacher_may_name_the_file():
    write("class", {"ann/one.py": CODE, "ann/w/Two.PY": CODE + "#", "bo_77_two.py": CODE})
    assert chosen_in("class", "two.py") == {"ann": "w/Two.py", "bo_77_two.py": "bo_77_two.py"}


def test_a_zip_writes_nothing_outside_its_folder(tmp_path):
    outside = {"../../out.py": "", f"{tmp_path}/abs.txt": "", "..\\..\\win.py": "", "s.py": CODE}
    write("class", {"ann.zip": zipped(outside)})
    assert chosen_in("class") == {"ann.zip": "ann.zip/s.py"}
    assert sorted(os.listdir()) == ["class", "desk-0"]


def test_whatever_is_handed_in_gets_a_row_that_says_what_is_the_matter(cli, monkeypatch):
    monkeypatch.setattr(entries, "MOST_BYTES", 10**6)
    monkeypatch.setattr(entries, "MOST_FILES", 20)
    deep = zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"s.py": CODE})})})})
    handed_in = {
        "book.ipynb": ("{}", "no solution", "export book.ipynb as a Python file"),
        "essay.pdf": ("", "no solution", "only essay.pdf"),
        "=1+1 <b>/.keep": ("", "no solution", "no file in it"),
        os.fsdecode(b"Ren\xe9/r\xe9sum\xe9.doc"): ("", "no solution", "résumé.doc"),
        "two.zip": (zipped({"a.py": CODE, "b.py": CODE + "#"}), "several", "a.py or two.zip/b.py"),
        "torn.zip": (zipped({"s.py": CODE})[:50], "broken", "cannot be unpacked"),
        "large.zip": (zipped({"zeros": bytes(2 * 10**6)}), "broken", "more than 1 MB"),
        "many.zip": (
            zipped(dict.fromkeys(map(str, range(30)), "")),
            "broken",
            "more than 20 files",
        ),
        "deep.zip": (deep, "broken", "zips within zips"),
    }
    write("class", {name: content for name, (content, *_) in handed_in.items()})
    assert cli("mark", "class", "--task", "broadcast", "-o", "class/marks").status == 0
    rows = table("class/marks")
    names = [name.partition("/")[0] for name in handed_in]
    names[2:4] = "'=1+1 <b>", "René"
    assert sorted(rows) == sorted(names)
    for name, (_, verdict, words) in zip(names, handed_in.values(), strict=True):
        assert rows[name]["verdict"] == verdict
        assert words in rows[name]["details"]
        assert "<b>" not in Path("class/marks", rows[name]["page"]).read_text("utf-8")
    assert "=1+1 &lt;b&gt;" in Path("class/marks/marking.html").read_text("utf-8")
    assert cli("mark", "class", "--task", "broadcast", "-o", "class/marks").status == 0
    assert table("class/marks") == rows


def test_a_built_in_that_a_file_imports_is_no_second_algorithm():
    write(".", {"s.py": CODE + "BASE = ra.get_algorithm('executor')\nALIAS = SOLUTION"})
    assert ra.get_algorithm("s.py").name == "mine"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["class"], "--task broadcast"),
        (["class", "--task", "broadcast", "--claim", "bits <= 3"], "unknown name 'bits'"),
        (["class", "--task", "broadcast", "-o", "class"], "a folder of their own"),
        (["notes.txt", "--task", "broadcast"], "neither a folder nor"),
        (["nowhere", "--task", "broadcast"], "cannot read nowhere"),
    ],
)
def test_the_teachers_mistakes_are_refused_before_any_marking(cli, arguments, words):
    write(".", {"class/s.py": CODE, "notes.txt": "Week 1"})
    status, _, err = cli("mark", *arguments)
    assert status == 2
    assert words in err
    assert not Path("marks").exists()
