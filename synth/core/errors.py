"""Bad input, reported as one list of faults."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, and a message that gives the value and the remedy."""

    file: str
    message: str
    row: int | None = None
    key: str | None = None

    def __str__(self) -> str:
        place = [self.file, f"row {self.row}" if self.row else "", self.key or ""]
        return f"{', '.join(filter(None, place))}: {self.message}"


class InputError(ValueError):
    """The input cannot be used. `faults` lists every reason found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def refusal(file: str, message: str, row: int | None = None) -> InputError:
    return InputError([Fault(file, message, row)])


def placed(faults: Iterable[Fault], places: Mapping[str, str]) -> list[Fault]:
    """The faults, with each file under the name that `places` has for it."""

    def renamed(message: str) -> str:
        for file, place in places.items():
            message = message.replace(f" in {file}", f" in {place}")
        return message

    return [replace(x, file=places.get(x.file, x.file), message=renamed(x.message)) for x in faults]


class WriteError(InputError):
    """The output cannot be written where it was asked for."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name that `word` is probably a misspelling of."""
    names = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), names, n=1)
    return names[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, else the choices."""
    names = list(known)
    if match := nearest(word, names):
        return f"Did you mean {match!r}?"
    return f"Use one of: {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}."
