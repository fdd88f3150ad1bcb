"""The one place where an input file becomes text."""

import codecs
import errno
import locale
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from synth.core.errors import Fault, InputError
from synth.input.code_pages import WESTERN, in_page, likeliest_page
from synth.input.confinement import admit
from synth.input.limits import MAX_FILE_BYTES, MAX_TABLE_BYTES, MEGABYTE

_MARKS = (  # UTF-32's begin with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ARCHIVE, OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how such files start
_ESCAPE = re.compile("[\b\t\n\f\r]")  # what TOML makes of the backslash in a Windows path: data\rain.csv
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as "surrogateescape" leaves one
_UTF8_LETTER = re.compile("[^\x00-\x7f\udc80-\udcff]")
_UNSEEN = re.compile("[\x00\u200b\u2060\ufeff\ud800-\udfff]")
_CASE_FILE = re.compile(r"case\.toml|(structures|pipes|ground|crossings)\.csv", re.IGNORECASE)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES, most: int = -1) -> bytes:
    """All of them, or the first `most`."""
    admit(path)
    try:
        size = path.stat().st_size
        if not path.is_file():
            message = "is not a file. Give the path of one."
        elif size > limit:
            message = (
                f"is {size / MEGABYTE:,.1f} MB, above the limit of {limit // MEGABYTE} MB. "
                "Save only what the network needs."
            )
        else:
            with path.open("rb") as file:
                return file.read(most)
    except (OSError, ValueError) as error:
        if _ESCAPE.search(str(path)):
            message = "has a control character. In case.toml, write a path with / in place of \\."
        elif isinstance(error, FileNotFoundError):
            message = f"is not in {path.parent}. Add it, or check the path."
        elif isinstance(error, ValueError) or error.errno == errno.EINVAL:  # as Windows says of a ? or a *
            message = "is not a possible file name. Correct it."
        else:
            message = f"cannot be read: {error.strerror}. Close any program that has it open."
    raise InputError([Fault(path.name or str(path), message)])


def read_start(path: Path) -> bytes:
    """Enough to know a format by."""
    return read_bytes(path, most=MEGABYTE)


def read_text(path: Path, limit: int = MAX_FILE_BYTES, warnings: list[str] | None = None) -> str:
    data = read_bytes(path, limit)
    return decode(data, path.name, warnings, lambda: code_page([data, *_rest_of_case(path)]))


def _rest_of_case(path: Path) -> Iterator[bytes]:
    """A case's files share their names, and so must be read in one code page."""
    for other in path.parent.glob("*") if path.suffix.lower() in (".csv", ".toml") else ():
        if other != path and _CASE_FILE.fullmatch(other.name):
            with suppress(InputError):  # which reading that file reports
                yield read_bytes(other, MAX_TABLE_BYTES)


def decode(
    data: bytes, file: str, warnings: list[str] | None = None, page_of: Callable[[], str] | None = None
) -> str:
    """Unicode where the bytes show it, else a code page, which is a guess and earns a warning.

    `page_of` gives that page, where there is more to go by than these bytes.
    """
    if data.startswith((ARCHIVE, OLD_WORKBOOK)):
        message = "is a workbook or an archive, not text. Save it as CSV, or name a workbook .xlsx."
        raise InputError([Fault(file, message)])
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide)
        except UnicodeDecodeError:
            message = f"is damaged {wide.upper()} text. Save it again, as UTF-8."
            raise InputError([Fault(file, message)]) from None
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")  # DOS programs end a file with Ctrl-Z
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if (text := _nearly_utf8(data)) is None:
        text = in_page(data, page := page_of() if page_of else code_page([data]))
    else:
        page = WESTERN
    if warnings is not None and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
        warnings.append(
            f"{file} is not UTF-8, and was read in the code page {page}, as in {word[0]!r}. "
            "If that is misspelt, save the file as UTF-8."
        )
    return text


def code_page(parts: Iterable[bytes]) -> str:
    """The one page in which to read each of these files, or lines, that is not Unicode."""
    samples, known = [], []
    for data in (data for data in parts if not data.isascii()):
        wide = _wide_encoding(data)
        if text := data.decode(wide, "ignore") if wide else _nearly_utf8(data):
            known.append(text)
        else:
            samples.append(data.removeprefix(codecs.BOM_UTF8))
    if sys.platform == "win32" and (own := locale.getencoding()) != WESTERN:
        with suppress(UnicodeDecodeError, LookupError):
            b"\n".join(samples).decode(own)
            return own
    return likeliest_page(samples, known)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if len(start) >= 8 and zeros.count(0) > 0.8 * len(zeros):
            return encoding
    return None


def _nearly_utf8(data: bytes) -> str | None:
    """The text, if it is UTF-8 but for a few pasted letters."""
    text = data.removeprefix(codecs.BOM_UTF8).decode("utf-8", "surrogateescape")
    if len(_UTF8_LETTER.findall(text)) <= len(_STRAY_BYTE.findall(text)):
        return None
    return _STRAY_BYTE.sub(lambda stray: in_page(bytes([ord(stray[0]) - 0xDC00]), WESTERN), text)


def tidy(text: str) -> str:
    """Without the differences that nobody can see, so that names which look alike are alike."""
    if text.isascii() and "\0" not in text:
        return text.strip()
    return unicodedata.normalize("NFC", _UNSEEN.sub("", text).replace("\xa0", " ")).strip()
