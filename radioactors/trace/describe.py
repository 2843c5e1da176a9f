"""A trace's JSON values, written the way they would look in Python."""

from typing import Any

from radioactors.support.display import printable, shorten


def describe(value: Any, width: int = 160) -> str:
    """One line of at most `width` characters.

    >>> describe({"type": "Part", "fields": {"procedure": "collect", "bits": "10"}})
    "Part(procedure='collect', bits='10')"
    """
    return shorten(printable(_text(value)), width)


def _text(value: Any) -> str:
    match value:
        case [only]:
            return f"({_text(only)},)"
        case [*items]:
            return f"({', '.join(map(_text, items))})"
        case {"ref": number, "about": about}:
            return f"<value {number}: {about}>"
        case {"type": name, "fields": dict(fields)}:
            return f"{name}({', '.join(f'{key}={_text(item)}' for key, item in fields.items())})"
        case {"dict": list(items)} | {"set": list(items)}:
            return f"{{{', '.join(map(_text, items))}}}"
        case {"bytes": digits}:
            return f"<bytes {digits}>"
        case {"int": text} | {"float": text} | {"enum": text} | {"cycle": text}:
            return str(text)
    return repr(value)
