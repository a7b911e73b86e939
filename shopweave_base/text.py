"""Reading a user's file as text, however it was saved."""

from __future__ import annotations

import codecs
import locale
import re
import sys
import warnings
from pathlib import Path

from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, quoted

# UTF-32 comes first, as its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""(?:<\?xml|#)[^\n]{0,80}?coding\s*[:=]\s*["']?([\w-]+)""")
# Western words have an accent or two among plain letters. Other scripts have no plain letters.
_OTHER_SCRIPT = re.compile(rb"[\xc0-\xff]{4}|(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![A-Za-z])")
_SAVE = "Save the file as UTF-8."


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes."""
    try:
        if path.is_dir():
            raise InputError("this is a folder. Name a file in it.", file=str(path))
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except FileNotFoundError:
        raise InputError("there is no such file. Check the path.", file=str(path)) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read: {cause}.", file=str(path)) from None
    if len(data) > limit:
        raise InputError(
            f"the file is larger than the limit of {limit / 1e6:g} MB. Is it the right one?",
            file=str(path),
        )
    return data


def read_text(path: Path, limit: int = limits.FILE_BYTES, *, warn: bool = True) -> str:
    """A file's text, without a byte-order mark and with "\\n" for every line ending."""
    data, file = read_bytes(path, limit), str(path)
    encoding = _marked_encoding(data)
    if encoding is None and b"\0" in data:
        raise InputError(f"this is not a text file. If it should be: {_SAVE}", file=file)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            cause = f"the file starts as {encoding.removesuffix('-sig').upper()}, but is not here."
            raise InputError(f"{cause} {_SAVE}", file=file, line=line) from None
        text = _decode_code_page(data, error.start, file, warn)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero that goes with every plain letter.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 4 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_code_page(data: bytes, first_odd: int, file: str, warn: bool) -> str:
    """Use the code page that the file declares. Otherwise guess where that is safe, and say so."""
    line = data.count(b"\n", 0, first_odd) + 1
    declared = _DECLARED.match(data)
    if declared and (text := _try(data, declared[1].decode())) is not None:
        return text
    if _is_mostly_utf8(data):
        cause = "the file is UTF-8, but a character on this line is not. Type that one again."
        raise InputError(cause, file=file, line=line)
    guess = locale.getencoding() if sys.platform == "win32" else "cp1252"
    text = _try(data, guess)
    if text is None or (guess == "cp1252" and _OTHER_SCRIPT.search(data.replace(b"\xa0", b" "))):
        raise InputError(
            f"this line is not UTF-8, and its encoding cannot be told for sure. {_SAVE}",
            file=file,
            line=line,
        )
    if not warn:
        return text
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text.split("\n")[line - 1])
    warnings.warn(
        f"{file}:{line}: the file is not UTF-8, so it was read in the Windows encoding {guess}. "
        f"If {quoted(word[0] if word else '')} looks wrong, save it as UTF-8.",
        InputWarning,
        stacklevel=3,
    )
    return text


def _is_mostly_utf8(data: bytes) -> bool:
    """Text in a code page is valid UTF-8 only here and there, by chance."""
    text = data.decode(errors="replace")
    wrong = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - wrong >= wrong


def _try(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        return None
