"""Stating a label's fields once, for the oracle to pack, the node to read and the page to show."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from operator import call, itemgetter
from types import UnionType
from typing import (
    Annotated,
    Any,
    Generic,
    NamedTuple,
    TypeVar,
    get_args,
    get_origin,
    get_type_hints,
)

from radioactors.model.labels import LabelReader, gamma, is_bit_string, number

Record = TypeVar("Record", bound=tuple[Any, ...])

_TABULATED_BITS = 12  # a layout this short decodes all its labels once, into a table
_TOO_SHORT = "the label is too short for this algorithm"


class _Field(NamedTuple):
    """How one field of a label is packed into bits and read back."""

    width: int | None
    """`None` if it varies."""
    pack: Callable[[Any], str]
    read: Callable[[str], Any]
    stretches: bool = False
    """Whether it is a number that may be padded to any width."""


class Layout(Generic[Record]):
    """Turns a NamedTuple into a bit string and back. Its annotations give the widths:

    ======================================  ====================================================
    ``bool``                                one bit
    ``Annotated[int, 4]``                   a number from 0, in four bits
    ``Annotated[str, 3]``                   exactly three bits
    ``int``                                 all such numbers take the width of the largest
    ``str``                                 any bit string, such as a building block's label
    another NamedTuple                      its own fields
    ``One | Other``, of two NamedTuples     a bit that says which, and its fields
    ======================================  ====================================================

    There are no separators. A node knows its label's length, from which it can work out one unknown
    width. That is the common width of the ``int`` fields or, if there are none, the width of the
    last field that varies. Any other field that varies is preceded by its length k, which costs
    2·bit_length(k + 1) − 1 bits.

    >>> class Place(NamedTuple):
    ...     root: bool
    ...     color: int
    ...     period: int
    >>> PLACE = Layout(Place)
    >>> PLACE.pack(Place(root=False, color=2, period=5))
    '0010101'
    >>> PLACE.read("0010101")
    Place(root=False, color=2, period=5)
    """

    def __init__(self, record: type[Record]) -> None:
        self._record: Any = record
        self._names: tuple[str, ...] = getattr(record, "_fields", ())
        if not (isinstance(record, type) and self._names):
            raise TypeError(f"a layout is made from a NamedTuple class, not from {record!r}")
        hints = get_type_hints(record, include_extras=True)
        self._fields = [_field(name, hints.get(name)) for name in self._names]
        varying = [place for place, field in enumerate(self._fields) if field.width is None]
        stretching = [place for place in varying if self._fields[place].stretches]
        self._fitted = stretching or varying[-1:]  # their width follows from the label's length
        self._prefixed = [place for place in varying if place not in self._fitted]
        self._fixed_bits = sum(field.width or 0 for field in self._fields)
        self.width: int | None = None if varying else self._fixed_bits
        """The length of every label, or `None` if it varies."""
        self._readers = [field.read for field in self._fields]
        self._cut = self._cut_by_length if len(varying) > 1 else _cutter(self._fields)
        self._table: dict[str, Record] = {}
        if self.width is not None and self.width <= _TABULATED_BITS:
            values = (map(field.read, _bit_strings(field.width or 0)) for field in self._fields)
            records = map(partial(tuple.__new__, record), product(*values))
            self._table = dict(zip(_bit_strings(self.width), records, strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return Layout, (self._record,)

    def pack(self, label: Record) -> str:
        """Return the label as a bit string.

        If a value does not fit, a `ValueError` names its field.
        """
        if not isinstance(label, self._record):
            raise TypeError(f"this layout packs a {self._record.__name__}, not {label!r}")
        parts = []
        for name, field, value in zip(self._names, self._fields, label, strict=True):
            try:
                parts.append(field.pack(value))
            except (ValueError, TypeError, AttributeError) as error:
                raise ValueError(f"the field {name} cannot hold {value!r}: {error}") from None
        width = max((len(parts[place]) for place in self._fitted), default=0)
        for place in self._fitted:
            parts[place] = parts[place].zfill(width)
        return "".join([*(gamma(len(parts[place])) for place in self._prefixed), *parts])

    def pack_all(self, labels: Iterable[Record]) -> list[str]:
        """Pack each label. Equal labels are packed only once."""
        packed: dict[Record, str] = {}
        return [packed.get(label) or packed.setdefault(label, self.pack(label)) for label in labels]

    def read(self, bits: str) -> Record:
        """Return the fields of a label.

        Give this as an algorithm's `decode`, and traces show them.
        """
        if bits in self._table:
            return self._table[bits]
        if len(bits) < self._fixed_bits:
            raise ValueError(_TOO_SHORT)
        values = map(call, self._readers, self._cut(bits))
        return tuple.__new__(self._record, values)  # type: ignore[no-any-return]

    def _cut_by_length(self, bits: str) -> Sequence[str]:
        reader = LabelReader(bits)
        widths = {place: reader.gamma() for place in self._prefixed}
        spare = reader.remaining - self._fixed_bits - sum(widths.values())
        shared = spare // len(self._fitted)
        return [
            reader.bits(widths.get(place, shared) if field.width is None else field.width)
            for place, field in enumerate(self._fields)
        ]


def _bit_strings(width: int) -> Iterator[str]:
    return map("".join, product("01", repeat=width))


def _cutter(fields: list[_Field]) -> Callable[[str], Sequence[str]]:
    """Return a function that cuts a label into its fields, of which at most one varies in width.

    The fields before that one lie at fixed offsets from the start, and those after it from the end.
    """
    slices = []
    start = 0
    for place, field in enumerate(fields):
        if field.width is None:
            stop = -sum(later.width or 0 for later in fields[place + 1 :])
            slices.append(slice(start, stop or None))
        else:
            stop = start + field.width
            slices.append(slice(start, (stop or None) if field.width else start))
        start = stop
    return itemgetter(*slices, slice(0))  # the extra slice makes even one field a tuple


def _field(name: str, hint: Any) -> _Field:
    kind, *arguments = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    width = arguments[0] if arguments and type(arguments[0]) is int else None
    if kind is bool:
        return _Field(1, lambda value: "1" if value else "0", "1".__eq__)
    if kind is int:
        return _Field(width, lambda value: _binary(value, width), _number_in, stretches=True)
    if kind is str:
        return _Field(width, lambda bits: _checked(bits, width), str)
    if isinstance(kind, UnionType) and len(get_args(kind)) == 2:
        return _either(name, *get_args(kind))
    if hasattr(kind, "pack") and hasattr(kind, "read"):  # it has a code of its own
        return _Field(None, kind.pack, kind.read)
    if hasattr(kind, "_fields"):
        layout = Layout(kind)
        return _Field(layout.width, layout.pack, layout.read)
    raise TypeError(f"the field {name} must be a bool, an int, a str or a NamedTuple, not {hint!r}")


def _either(name: str, one: type, other: type) -> _Field:
    first = _field(name, one)
    second = _field(name, other)
    readers = {"1": first.read, "0": second.read, "": second.read}
    return _Field(
        None,
        lambda value: (
            "1" + first.pack(value) if isinstance(value, one) else "0" + second.pack(value)
        ),
        lambda bits: readers[bits[:1]](bits[1:]),
    )


def _binary(value: Any, width: int | None) -> str:
    whole = value.__index__()
    return number(whole, whole.bit_length() if width is None else width)


def _number_in(bits: str) -> int:
    return int(bits or "0", 2)


def _checked(bits: str, width: int | None) -> str:
    if not is_bit_string(bits) or width not in (None, len(bits)):
        length = "" if width is None else f" of {width} bit{'s' * (width != 1)}"
        raise ValueError(f"it is not a bit string{length}")
    return bits
