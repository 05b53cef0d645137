"""From the bytes of a file to text."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from weldbase import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{number}" for number in (1250, 1251, 1253, 1254, 1257, 932, 936, 949, 950, 850)]
# Units that only the right code page can give
_TELLING = re.compile(r"(?<![^\W\d_])(МПа|мкм/м|кН|[μµ]ε|Δσ|μm/m)(?![^\W\d_])")
_NOT_WESTERN = re.compile(r"[\xc0-\xff]{3,}|[\ufffdƒ¦¹¿¥£ˆ‡†]\w*|(?<=[a-z])³[a-z]+|æm/m")


def read_bytes(path: str | Path) -> bytes:
    try:
        return Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError(f"there is no file {path}; check its name and folder") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_text(path: str | Path) -> str:
    """The text of a file in UTF-8, UTF-16 or a Windows code page, with \\n line ends."""
    return decode(read_bytes(path), path)[0]


def decode(data: bytes, path: str | Path, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a warning if its code page is in doubt."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:4096]
    doubts: list[str] = []
    if marked is None and start.count(0) > len(start) / 3:  # UTF-16 without its mark
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise InputError(f"`encoding` is {encoding!r}; name a code page, as cp1250") from None
    except UnicodeError:
        if encoding and not marked:
            raise InputError(f"{path} is not in {encoding}; check `encoding`") from None
        text, doubts = ("\0", []) if marked else _legacy(data)
    if "\0" in text or re.search(r"[\x01-\x08\x0e-\x19]", text[:4096]):
        raise InputError(f"{path} is not a text file, or is damaged; save it as UTF-8 text")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), doubts


def misreadings(name: str) -> list[str]:
    """How a name looks in a file of another code page that was read as 1252."""
    if name.isascii():
        return []
    found = []
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            found.append(name.encode(page).decode("cp1252", errors="replace"))
    return found


def _legacy(data: bytes) -> tuple[str, list[str]]:
    """Digits and separators are the same in every Windows code page; names and units are not."""
    start = data[:65536]
    for page in _CODE_PAGES:
        if _TELLING.search(start.decode(page, errors="replace")):
            with suppress(UnicodeError):
                return data.decode(page), [f"it is read in the code page {page}, as its units show"]
    text = data.decode("cp1252", errors="replace")
    odd = _NOT_WESTERN.search(text[:65536])
    doubt = (
        f"it is read in the code page 1252, which gives {odd and odd[0]!r}; if that is garbled, "
        "name the right one with `encoding`, as cp1250 or cp1251"
    )
    return text, [doubt] if odd else []
