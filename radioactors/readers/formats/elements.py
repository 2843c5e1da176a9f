"""Reading XML element by element, within the limits."""

from typing import NoReturn
from xml.parsers import expat

from radioactors.networks.limits import enforce
from radioactors.readers.builder import Builder
from radioactors.readers.text import Text
from radioactors.support.errors import InputError


class XmlReader:
    """The base of the XML readers. A format's reader overrides `start` and `end`."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.open: list[str] = []
        """The elements round the one at hand, from the outermost."""
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._entity
        self._characters: list[str] = []
        self._parser.CharacterDataHandler = self._characters.append
        self._blank_lines = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    def end(self, tag: str, content: str) -> None: ...

    def read(self, text: Text) -> None:
        head = text.head
        self._blank_lines = head.count("\n", 0, len(head) - len(head.lstrip()))
        try:
            for first, piece in text.pieces():
                self._parser.Parse(piece.lstrip() if first == 1 else piece, False)
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            self.refuse(f"broken or cut-off XML: {expat.ErrorString(error.code)}")

    def refuse(self, cause: str) -> NoReturn:
        line = self._parser.CurrentLineNumber + self._blank_lines
        raise InputError(f"line {line}: {cause}") from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.start(tag, attributes)
        self.open.append(tag)
        self._characters.clear()
        if len(self.open) > self.builder.limits.nesting:
            enforce(self.builder.limits, nesting=len(self.open))

    def _end(self, _: str) -> None:
        self.end(self.open.pop(), "".join(self._characters).strip())
        self._characters.clear()

    def _entity(self, name: str, *_: object) -> None:
        self.refuse(f"the XML declares the entity {name!r}; entities can expand without limit")
