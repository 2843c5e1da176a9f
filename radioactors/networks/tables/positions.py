"""Node positions, which with a radio range give a unit-disk graph."""

import math
from decimal import ROUND_CEILING, Context

import numpy as np

from radioactors.networks import geometry
from radioactors.networks.builder import Builder
from radioactors.networks.limits import enforce
from radioactors.networks.options import ReadOptions
from radioactors.networks.tables.cells import Row, Table, is_number, to_number
from radioactors.networks.tables.first_rows import TITLE_ROWS, chosen_columns
from radioactors.networks.headings import PositionColumns, position_columns
from radioactors.support.errors import InputError
from radioactors.support.positions import EARTH_RADIUS


def read_positions(table: Table, options: ReadOptions, builder: Builder) -> None:
    header, rows, columns = _layout(table, options)
    if options.range is None:
        raise InputError(
            "these are positions; give a radio range with --range, "
            "in the units of x and y, or in metres for latitude and longitude"
        )
    if header:
        builder.facts["header"] = header.cited()
    geographic = columns.geographic or options.format == "latlon"
    builder.facts["range"] = f"{options.range:g}" + (" metres on the globe" if geographic else "")
    places = _places(rows, columns, len((header or rows[0]).cells), geographic)
    for name, place in places.items():
        builder.node(name)
        builder.place(name, place)

    names, points, radius = list(places), np.array(list(places.values())), options.range
    if geographic:
        points, radius = _on_globe(points), _chord(radius)
        _draw_on_map(places, builder)
    enforce(builder.limits, edges=geometry.count_pairs_within(points, radius))
    pairs = geometry.pairs_within(points, radius)
    for source, target in pairs.tolist():
        builder.link(names[source], names[target])
    if needed := geometry.connecting_radius(points, geometry.pieces(len(names), pairs)):
        exact = Context(prec=12).create_decimal(_arc(needed) if geographic else needed)
        builder.graph.graph["connecting_range"] = float(Context(6, ROUND_CEILING).plus(exact))


def _layout(table: Table, options: ReadOptions) -> tuple[Row | None, list[Row], PositionColumns]:
    rows = table.rows
    if options.columns:
        header, rows, (name, *axes) = chosen_columns(rows, options.columns, options.header)
        if len(axes) not in (2, 3) or not rows:
            raise InputError("--columns takes a name and two or three coordinates, such as id,x,y")
        known = header and position_columns(header.cells)
        if known and known.geographic and set(known.axes) == set(axes):
            return header, rows, known._replace(name=name)
        return header, rows, PositionColumns(name, tuple(axes), geographic=False)

    if options.header is not False:
        commented = [
            Row(line, [cell for cell in (first.lstrip("#% "), *others) if cell])
            for line, (first, *others) in table.comments
            if line < rows[0].line and len(others) <= len(rows[0].cells)
        ]
        for header in rows[:TITLE_ROWS] + commented:
            if columns := position_columns(header.cells):
                if below := [row for row in rows if row.line > header.line]:
                    return header, below, columns
                header.refuse("no positions follow the header")

    rows = rows[1:] if options.header else rows
    if not rows or len(rows[0].cells) not in (2, 3, 4):
        table.rows[0].refuse("expected id, x, y and perhaps z; choose the columns with --columns")
    width = len(rows[0].cells)
    if width == 3 and any(is_number(cells[0]) and to_number(cells[0]) % 1 for _, cells in rows):
        rows[0].refuse("three numbers could be id, x, y or x, y, z; add a header, or --columns")
    axes_at = (0, 1) if width == 2 else tuple(range(1, width))
    return None, rows, PositionColumns(None if width == 2 else 0, axes_at, geographic=False)


def _places(
    rows: list[Row], columns: PositionColumns, width: int, geographic: bool
) -> dict[str, tuple[float, ...]]:
    places: dict[str, tuple[float, ...]] = {}
    axes = columns.axes[:2] if geographic else columns.axes
    marks: set[str] = set()
    for number, row in enumerate(rows):
        if len(row.cells) > width:
            row.refuse("there are too many cells; quote names, and numbers with a decimal comma")
        cells = dict(enumerate(row.cells))
        name = str(number) if columns.name is None else cells.get(columns.name, "")
        texts = [cells.get(axis, "") for axis in axes]
        place = tuple(map(to_number, texts))
        if not name or not all(abs(coordinate) < 1e100 for coordinate in place):
            row.refuse(
                f"expected a name and {len(axes)} numbers, but found {row.shown()}; "
                "if this is a header, pass --header"
            )
        marks.update(mark for mark in ".," for text in texts if mark in text)
        if len(marks) == 2:
            row.refuse("the numbers mix points and commas; write them without thousands marks")
        if geographic and (abs(place[0]) > 90 or abs(place[1]) > 360):
            row.refuse(f"{place[0]:g}, {place[1]:g} is no latitude and longitude")
        if row is rows[-1] and name.lower().strip(":") in ("total", "sum", "mean", "average"):
            row.refuse(f"{name!r} looks like a sum and not a node; remove or rename it")
        if places.setdefault(name, place) != place:
            row.refuse(f"{name!r} has a second position; choose another id with --columns")
    return places


def _draw_on_map(places: dict[str, tuple[float, ...]], builder: Builder) -> None:
    """East to the right and north up, with degrees of longitude at their true width."""
    squeeze = math.cos(math.radians(sum(place[0] for place in places.values()) / len(places)))
    builder.graph.graph["longitude_squeeze"] = squeeze
    for name, (latitude, longitude) in places.items():
        builder.place(name, (longitude * squeeze, latitude))


def _on_globe(degrees: geometry.Points) -> geometry.Points:
    latitude, longitude = np.radians(degrees).T
    ring = np.cos(latitude)
    directions = (ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude))
    return np.asarray(EARTH_RADIUS * np.column_stack(directions))


def _chord(arc: float) -> float:
    return 2 * EARTH_RADIUS * math.sin(min(arc / (2 * EARTH_RADIUS), math.pi / 2))


def _arc(chord: float) -> float:
    return 2 * EARTH_RADIUS * math.asin(min(1, chord / (2 * EARTH_RADIUS)))
