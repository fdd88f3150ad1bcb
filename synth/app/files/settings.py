"""`case.toml`, edited key by key, with its comments and its order."""

from collections.abc import Callable, Sequence
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable, Item

from synth.case.case import SETTINGS
from synth.core.errors import refusal
from synth.input.document import Document, parse_toml
from synth.input.text import decode

Key = Sequence[str | int]  # the steps from the top of the document; a number is a place in a list


class SettingsFile:
    def __init__(self, data: bytes, page_of: Callable[[], str] | None = None) -> None:
        self._data = data
        self._text = self._original = decode(data, SETTINGS, page_of=page_of)
        self.document: Document = parse_toml(self._text, SETTINGS)

    def set(self, key: Key, value: Any) -> None:
        """None takes the key out."""
        try:
            tree = tomlkit.parse(self._text)
            if value is None:
                _remove(tree, key)
            else:
                _put(tree, key, value)
            text = tomlkit.dumps(tree)
        except (TOMLKitError, LookupError, TypeError, ValueError) as error:
            name = ".".join(map(str, key))
            raise refusal(SETTINGS, f"{name} cannot be set here: {error}. Edit the file itself.") from None
        if "\r\n" in self._original:
            text = text.replace("\r\n", "\n").replace("\n", "\r\n")
        self.document, self._text = parse_toml(text, SETTINGS), text

    def contents(self) -> bytes:
        return self._data if self._text == self._original else self._text.encode("utf-8", "replace")


def _put(table: Any, key: Key, value: Any) -> None:
    for step in key[:-1]:
        if isinstance(step, str) and step not in table:
            table[step] = tomlkit.inline_table() if isinstance(table, InlineTable) else tomlkit.table(None)
        table = table[step]
    table[key[-1]] = _array(value) if isinstance(value, list) else value


def _array(values: list[Any]) -> Array:
    """A line for each record or pair, as one would write it."""
    array = tomlkit.array()
    for value in values:
        if isinstance(value, dict):
            record = tomlkit.inline_table()
            record.update(value)
            value = record
        array.append(value)
    return array.multiline(any(isinstance(value, dict | list) for value in values))


def _remove(table: Any, key: Key) -> None:
    for step in key[:-1]:
        if isinstance(step, str) and step not in table:
            return
        table = table[step]
    if isinstance(key[-1], str) and key[-1] not in table:
        return
    item = table.item(key[-1]) if hasattr(table, "item") else table[key[-1]]
    is_one_line = isinstance(item, Item) and not isinstance(item, dict) and "\n" not in item.as_string()
    if is_one_line and item.trivia.comment:
        item.trivia.indent += "# "  # so that its comment stays
    else:
        del table[key[-1]]
