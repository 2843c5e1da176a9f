"""Downloads in the shapes of the course sites, and archives of each kind. Nothing is run here."""

import gzip
import io
import re
from pathlib import Path
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZipFile

import pytest

import radioactors as ra
from radioactors.marking import entries
from radioactors.marking.sites import SITES, by_student, is_a_students_entry
from tests.marking.classes import tarred, write, zipped

METADATA = """
submission_7:
  :submitters:
  - :name: Student A
  - :name: Student B
  :created_at: !ruby/object:Time 2026-03-01 10:00:00
"""
# Each file's content is its letter. For each student, the expected files with their letters.
DOWNLOADS = {
    "Canvas": (
        {
            "alpha_11_901_main.py": "a",
            "alpha_11_902_parts-2.py": "b",
            "beta_LATE_12_903_main.py": "c",
            "beta_LATE_12_950_main-1.py": "d",
            "beta_13_904_main.py": "e",
            "gamma_14_text.html": "f",
            "LATE_anon_Xy3_905_main.py": "g",
            "notes.txt": "h",
        },
        {
            "alpha": {"main.py": "a", "parts.py": "b"},
            "beta (12)": {"main.py": "d"},
            "beta (13)": {"main.py": "e"},
            "gamma": {},
            "anon_Xy3": {"main.py": "g"},
            "notes.txt": {"notes.txt": "h"},
        },
    ),
    "Blackboard": (
        {
            "Task_2_a_x_attempt_2026-01-09-23-00-00.txt": "a",
            "Task_2_a_x_attempt_2026-01-09-23-00-00_old.py": "b",
            "Task_2_a_x_attempt_2026-01-10-08-00-00.txt": "c",
            "Task_2_a_x_attempt_2026-01-10-08-00-00_my_main.py": "d",
            "Task_2_b_x_attempt_2026-01-10-08-00-00.txt": "e",
        },
        {"a_x": {"my_main.py": "d"}, "b_x": {}},
    ),
    "Brightspace": (
        {
            "index.html": "a",
            "1-70 - Student A - Sep 30, 2026 1159 PM/main.py": "b",
            "1-70 - Student A - Oct 2, 2026 1205 AM/main.py": "c",
            "1-70 - Student A - Oct 2, 2026 105 AM/main.py": "d",
            "2-70 - Student B-C - 2 October 2026 1205 PM/main.py": "e",
            "2-70 - Student B-C - 2 October 2026 1105 AM/main.py": "f",
            "3-70 - Student D - Oct 2, 2026 300 PM - main.py": "g",
        },
        {
            "Student A": {"main.py": "d"},
            "Student B-C": {"main.py": "e"},
            "Student D": {"main.py": "g"},
        },
    ),
    "Moodle": (
        {
            "Student A_5_assignsubmission_file/main.py": "a",
            "Student A_5_assignsubmission_onlinetext/onlinetext.html": "b",
            "Student B_6_assignsubmission_file_/work.zip": zipped({"main.py": "c"}),
            "Student C_7_assignsubmission_file_main.py": "d",
        },
        {
            "Student A": {"main.py": "a", "onlinetext.html": "b"},
            "Student B": {"work.zip/main.py": "c"},
            "Student C": {"main.py": "d"},
        },
    ),
    "Moodle with one student": (
        {
            "Student A_5_assignsubmission_file/main.py": "a",
            "Student A_5_assignsubmission_file/b": "b",
        },
        {"Student A": {"main.py": "a", "b": "b"}},
    ),
    "Gradescope": (
        {
            "assignment_3_export/submission_metadata.yml": METADATA,
            "assignment_3_export/submission_7/main.py": "a",
            "assignment_3_export/submission_8/main.py": "b",
        },
        {"Student A, Student B": {"main.py": "a"}, "submission_8": {"main.py": "b"}},
    ),
}


def read(source, wanted=""):
    with entries.entries_in(Path(source), [], is_a_students_entry) as found:
        site, students = by_student(found, wanted)
        copies = {}
        for number, entry in enumerate(students):
            (folder := Path(f"copy-{number}")).mkdir()
            entry.copy_to(folder)
            files = (file for file in folder.rglob("*") if file.is_file())
            copies[entry.name] = {f.relative_to(folder).as_posix(): f.read_text() for f in files}
    return site and site.name, copies


@pytest.mark.parametrize("pack", [None, zipped, tarred])
@pytest.mark.parametrize("name", DOWNLOADS)
def test_each_student_gets_the_latest_attempt_under_its_own_names(name, pack):
    files, expected = DOWNLOADS[name]
    if pack:
        write(".", {"download": pack(files)})
    else:
        write("download", files)
    assert read("download") == (name.split()[0], expected)


@pytest.mark.parametrize(
    "names",
    [
        ["lab_1_2_a.py", "lab_1_2_b.py"],
        ["lab_10_2026_a.py", "lab_10_2026_b.py"],
        ["submission_1", "submission_2"],
        ["alpha_11_901_main.py", "b.py", "index.html"],
    ],
)
def test_any_other_folder_is_read_as_it_is(names):
    write("class", dict.fromkeys(names, ""))
    assert read("class") == (None, {name: {name: ""} for name in names})


def test_a_file_that_the_teacher_names_keeps_its_number():
    write("class", {"a_11_901_ex-1.py": "a", "a_11_902_ex-2.py": "b"})
    assert read("class", "ex-1.py")[1] == {"a": {"ex-1.py": "a", "ex.py": "b"}}


def test_a_tar_that_is_cut_inside_a_header_loses_nobody_in_silence():
    whole = gzip.decompress(tarred({"a.py": "a", "b.py": "b"}))
    write(".", {"class.tar": whole[: whole.index(b"b.py") + 100]})
    with pytest.raises(ra.InputError, match="cut short"):
        read("class.tar")


def test_the_manual_shows_the_table_of_sites():
    manual = (Path(__file__).parents[2] / "docs/teaching.md").read_text("utf-8")
    for site in SITES:
        assert f"| {site.name} | `{site.example}` |" in manual
        assert re.fullmatch(site.pattern, site.example.partition("/")[0])


def test_a_tar_brings_no_link_and_nothing_from_outside():
    files = {"w/s.py": "a", "../out.py": "b", "w/in.zip": zipped({"t.py": "c"})}
    write("class", {"a.tar.gz": tarred(files, [("w/link.py", "s.py")])})
    assert read("class")[1] == {"a.tar.gz": {"a.tar.gz/w/s.py": "a", "a.tar.gz/w/in.zip/t.py": "c"}}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"big": bytes(3 * 10**6)}, "more than 2 MB"),
        (dict.fromkeys("abcd", ""), "more than 3 files"),
    ],
)
def test_a_tar_has_the_limits_of_a_zip(files, words, monkeypatch):
    monkeypatch.setattr(entries, "MOST_BYTES", 2 * 10**6)
    monkeypatch.setattr(entries, "MOST_FILES", 3)
    write("class", {"a.tgz": tarred(files)})
    with pytest.raises(ra.InputError, match=words):
        read("class")


@pytest.mark.parametrize("method", [ZIP_DEFLATED, ZIP_BZIP2, ZIP_LZMA, "tar"])
def test_a_damaged_archive_is_an_error_of_its_own_entry(method):
    text = " ".join(map(str, range(2000)))
    if method == "tar":
        data = tarred({"s.py": text})
    else:
        with ZipFile(buffer := io.BytesIO(), "w", method) as archive:
            archive.writestr("s.py", text)
        data = buffer.getvalue()
    write("class", {"a.zip": data[:60] + bytes(200) + data[260:]})
    with pytest.raises(ra.InputError, match="it cannot be unpacked"):
        read("class")
