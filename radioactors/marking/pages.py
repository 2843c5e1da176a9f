"""The teacher's table as a page, and the words on each student's own."""

import html
from collections import Counter
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from radioactors.marking.exercise import Exercise
from radioactors.marking.marks import Mark
from radioactors.pictures.page import paragraphs
from radioactors.support.display import counted, printable

_STYLE = """
body { margin: 2em; font: 15px/1.4 system-ui, sans-serif; color: #1c2228; }
p, pre { max-width: 60em; overflow-wrap: anywhere; }
pre { padding: 4px 8px; white-space: pre-wrap; background: #f4f6f8; }
table { border-collapse: collapse; }
th, td { padding: .3em .7em; text-align: left; vertical-align: top; }
th { vertical-align: bottom; border-bottom: 1px solid #aab3bc; }
td:first-child, td:last-child { min-width: 12em; overflow-wrap: anywhere; }
td:nth-child(2) { font-weight: 600; white-space: nowrap; color: #b04500; }
tr.passes td:nth-child(2) { color: #00694d; }
tr { background: #fff; }
tr:nth-child(even) { background: #f1f3f5; }
tr > :first-child { position: sticky; left: 0; background: inherit; box-shadow: 1px 0 #aab3bc; }
td.broken { font-weight: 600; white-space: nowrap; color: #b04500; }
.scrolling { overflow-x: auto; }
@media (max-width: 600px) {
  body { margin: 1em; }
  td:first-child { min-width: 7em; }
}
"""
_LEGEND = (
    "Under “correct” and each claim, 1 means that it holds and 0 that it is broken. An empty cell "
    "was not judged."
)
_NOT_SHOWN = ("command", "file", "page", "details")


def caption_of(mark: Mark, exercise: Exercise) -> list[str]:
    """What a student is told of their own mark. It holds nothing of anybody else's."""
    lines = [f"{mark.solution}: {mark.verdict}", mark.details]
    states = {True: "kept", False: "BROKEN", None: "not judged"}
    if claims := [f"{claim} is {states[mark.kept.get(claim)]}" for claim in exercise.claims]:
        lines.append(f"Claims: {'; '.join(claims)}.")
    if mark.rounds is not None:
        network = exercise.paths.get(exercise.network, exercise.network)
        rounds = counted(mark.rounds or 0, "round")
        bits = counted(mark.label_bits or 0, "bit")
        lines.append(f"On {network}: {rounds}, and labels of {bits}.")
    return lines


def lead_of(mark: Mark, what_went_wrong: str) -> str:
    """The first line of a page that has a counterexample."""
    if mark.verdict == "leaks":  # The audit decided the mark, and the counterexample did not.
        return f"{mark.solution}: leaks, as the details say. It also fails. {what_went_wrong}"
    return f"{mark.solution}: {mark.verdict}. {what_went_wrong}"


def plain_page(lines: Sequence[str]) -> str:
    """Return a page of text alone, for a student who has no run to be shown."""
    return _document(lines[0], paragraphs(lines))


def class_page(marks: Sequence[Mark], exercise: Exercise, students: int, remark: str) -> str:
    rows = [mark.row(list(exercise.claims)) for mark in marks]
    columns = [name for name in rows[0] if name not in (*_NOT_SHOWN, "solution")] if rows else []
    names = (name if name in exercise.claims else name.replace("_", " ") for name in columns)
    lines = [
        "<tr>" + "".join(f"<th>{_text(name)}</th>" for name in ("solution", *names, "details"))
    ]
    for mark, row in zip(marks, rows, strict=True):
        link = f'<td><a href="{quote(mark.page)}">{_text(mark.solution)}</a></td>'
        cells = "".join(
            '<td class="broken">0 ✗</td>'
            if column in ("correct", *exercise.claims) and row[column] == 0
            else f"<td>{_text(row[column])}</td>"
            for column in (*columns, "details")
        )
        css_class = "passes" if mark.verdict == "passes" else ""
        lines.append(f'<tr class="{css_class}">{link}{cells}')
    title = f"Marks for {exercise.title}"
    heading = paragraphs(
        [title, f"{tally((mark.verdict for mark in marks), students)}. {remark}".strip(), _LEGEND]
    )
    # The table scrolls by itself, so it must take the focus for a keyboard to reach its far end.
    region = 'class="scrolling" role="region" aria-label="The marks" tabindex="0"'
    return _document(title, f"{heading}<div {region}><table>{''.join(lines)}</table></div>")


def tally(verdicts: Iterable[str], students: int) -> str:
    counts = Counter(verdicts)
    each = ", ".join(f"{count:,} {verdict}" for verdict, count in counts.most_common())
    return f"{counts.total():,} of {students:,} marked: {each or 'none yet'}"


def _text(value: object) -> str:
    return "" if value is None else html.escape(printable(str(value)))


def _document(title: str, body: str) -> str:
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f'<link rel="icon" href="data:,"><title>{_text(title)}</title><style>{_STYLE}</style>'
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{body}</body></html>'
