"""Packing and reading fields by hand, for the few labels that a `Layout` cannot state.

Fields lie side by side with no separators. A node sees its label's length, which gives the widths.
"""


def flags(*values: bool) -> str:
    """Encode each value as one bit.

    >>> flags(True, False) + number(5, width=4)
    '100101'
    """
    return "".join(["1" if value else "0" for value in values])


def number(value: int, width: int) -> str:
    """Write `value` in binary, in exactly `width` bits."""
    if value < 0 or value.bit_length() > width:
        raise ValueError(f"{value} does not fit in {width} bit{'s' * (width != 1)}")
    return format(value, f"0{width}b") if width else ""


def nth(place: int) -> str:
    """Return the bit string at this index in the list of all bit strings, shortest first.

    There are twice as many strings of at most k bits as of exactly k, so this saves a bit.

    >>> [nth(place) for place in range(5)], place_of("01")
    (['', '0', '1', '00', '01'], 4)
    """
    return f"{place + 1:b}"[1:]


def place_of(bits: str) -> int:
    """Return the index of a bit string. This is the inverse of `nth`."""
    return int("1" + bits, 2) - 1


def gamma(value: int) -> str:
    """Encode `value` + 1 in Elias's gamma code, whose leading zeros tell where it ends.

    >>> gamma(0), gamma(1), gamma(4)
    ('1', '010', '00101')
    """
    return f"{value + 1:b}".zfill(2 * (value + 1).bit_length() - 1)


def is_bit_string(value: object) -> bool:
    """Return whether `value` is a plain, possibly empty, string of zeros and ones."""
    return type(value) is str and not value.strip("01")


class LabelReader:
    """Takes fields off the front of a label.

    >>> reader = LabelReader("100101")
    >>> reader.flag(), reader.flag(), reader.number(4)
    (True, False, 5)
    """

    __slots__ = ("_unread",)

    def __init__(self, bits: str) -> None:
        self._unread = bits

    @property
    def remaining(self) -> int:
        """The number of bits not yet read."""
        return len(self._unread)

    def bits(self, width: int) -> str:
        unread = self._unread
        if not 0 <= width <= len(unread):
            raise ValueError("the label is too short for this algorithm")
        self._unread = unread[width:]
        return unread[:width]

    def flag(self) -> bool:
        return self.bits(1) == "1"

    def number(self, width: int) -> int:
        return int(self.bits(width) or "0", 2)

    def gamma(self) -> int:
        return self.number(2 * self._unread.find("1") + 1) - 1
