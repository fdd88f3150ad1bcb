"""Which code page a text is in, where it is not Unicode.

A table has too few words for statistics alone. So the pages are first held to their languages' spelling, and
then to the signs that engineers write. charset-normalizer chooses among those that do equally well.
"""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import islice

WESTERN = "cp1252"
# Windows reads the five bytes that its western code page lacks as control characters.
_WESTERN_CHARACTERS = "".join(bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(256))

# Each language's letters beyond ASCII.
_WEST = (
    "àâæçéèêëîïôœùûü",
    "äöüßé",
    "áéíñóúü",
    "áâãàçéêíóôõú",
    "àçèéìíïòóùúü",
    "åæøäöé",
    "åäöšž",
    "áðéíóúýþæö",
)
_LATIN = {
    WESTERN: _WEST,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "mac_roman": _WEST,  # Excel's "CSV (Macintosh)"
    "cp850": _WEST,  # and its "CSV (MS-DOS)"
}
_SCRIPTS = {
    "cp1251": "[а-яё]+|[а-щьюяєіїґ]+|[а-ик-шђјљњћџ]+",
    "cp1253": "[ά-ρσ-ώΐ]*[ά-ώ]",
    "cp1255": "[אבגדהוזחטיכלמנסעפצקרשת]*[א-ת]",
    "cp1256": "[ء-ْپچژکگی]+",
    "cp874": "[ก-ฮเ-ไ][ก-๎]*",
    "cp866": "[а-яё]+",
}
# The two bytes of a sign or a character in common use: the first level of each national standard.
_COMMON = {
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "gbk": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x87-\x98].|\x9e.",
    "cp950": rb"[\xa1-\xc6].",
}
_LIKELIEST = (WESTERN, "cp1250", "cp1254", "cp1257", "cp1251", "cp1253", *_COMMON)
_PAGES = tuple(dict.fromkeys((*_LIKELIEST, *_LATIN, *_SCRIPTS)))
_RUN = re.compile(rb"[\x40-\xff]+")  # no character's second byte is lower
_WORD_BREAK = re.compile(r"[\x00-\x40\[-`{-\x7f\xa0\xad’´–—…·×°]+|¿(?=[A-ZÁÉ])")
_SIGNS = "‘“”„«»‹›¡•§¶©®™€£¥¢‰±÷µ¹²³¼½¾ªº№"  # which may stand before or after a word
_NEVER_ALONE = frozenset("âêëîïôùûę")  # as a word without a plain letter, such as the Ê1 made of К1
# What the western page makes of ő, ń, Đ, č and ş, where no western language has that letter.
_NEVER_WESTERN = re.compile("õ(?!e)|ñ(?![aeiouáéíóú])|^ð|è[aeo]|þ(?![aeiouáéíóúyýæöjrv])", re.IGNORECASE)
_LONE_BYTE = re.compile(rb"[\x00-\x7f]{0,3}(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])[\x00-\x7f]{0,3}")
_NOTATION = re.compile(  # Ø450, m³, 45°, (‰), 18”, 2×24, and a dash for no value
    r"\b[Øø] ?\d\d|\d ?[Øø]\b|\b(?:m|km|ft|yd)[²³]\b|[\d(][°‰]|\d[”’]|\d ?× ?\d|[,;\t]–[,;\t\r\n]"
)
_ENOUGH = 500  # words


def in_page(data: bytes, page: str) -> str:
    """Raises `UnicodeDecodeError`, except in the western page."""
    return data.decode("latin-1").translate(_WESTERN_CHARACTERS) if page == WESTERN else data.decode(page)


def likeliest_page(samples: Collection[bytes], known: Iterable[str] = ()) -> str:
    """That of all the samples. `known` is Unicode text that may hold the same names."""
    runs = {run for sample in samples for run in set(_RUN.findall(sample)) if not run.isascii()}
    signs = b"\n".join(
        found[0] for sample in samples for found in islice(_LONE_BYTE.finditer(sample), _ENOUGH)
    )
    return _likeliest(tuple(sorted(runs)), signs, frozenset(word for text in known for word in _words(text)))


@lru_cache(maxsize=1)  # each file of a case asks the same
def _likeliest(runs: tuple[bytes, ...], signs: bytes, known: frozenset[str]) -> str:
    """`signs` are the bytes beyond ASCII that stand alone, each with the text around it."""
    some = runs[:: len(runs) // _ENOUGH + 1]
    faults = {}
    for page in _PAGES:
        try:
            shared = known & _words(in_page(b" ".join(runs), page))
        except UnicodeDecodeError:
            continue
        misspelt = sum(not _is_well_spelt(run, page) for run in some)
        faults[page] = -len(shared), misspelt, -len(_NOTATION.findall(signs.decode(page, "replace")))
    best = [page for page in faults if faults[page] == min(faults.values())]
    return best[0] if WESTERN in best or len(best) == 1 else _most_natural(b" ".join(some), best)


def _words(text: str) -> set[str]:
    return set() if text.isascii() else {word for word in _WORD_BREAK.split(text) if not word.isascii()}


def _is_well_spelt(run: bytes, page: str) -> bool:
    if page in _COMMON:
        return bool(re.fullmatch(rb"(?:[\x00-\x7f]|%s)+" % _COMMON[page], run))
    return all(_is_word(word.strip(_SIGNS), page) for word in _words(in_page(run, page)))


def _is_word(word: str, page: str) -> bool:
    if word.isascii():
        return True
    if not (word.isupper() or word[1:] == word[1:].lower()):
        return False
    if page in _SCRIPTS:
        return bool(re.fullmatch(_SCRIPTS[page], word.lower()))
    letters = {letter if letter == "İ" else letter.lower() for letter in word if not letter.isascii()}
    if not re.search("[A-Za-z]", word) and (letters & _NEVER_ALONE or (page != WESTERN and len(word) > 1)):
        return False
    if page == WESTERN and _NEVER_WESTERN.search(word):
        return False
    return any(letters <= set(alphabet) for alphabet in _LATIN[page])


def _most_natural(sample: bytes, pages: Collection[str]) -> str:
    from charset_normalizer import from_bytes

    def oddness(page: str) -> tuple[float, float]:
        match = from_bytes(sample, cp_isolation=[page], threshold=1.0).best()
        return (round(match.chaos, 1), -match.coherence) if match else (1.0, 0.0)

    return min(pages, key=oddness)
