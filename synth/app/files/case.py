"""A case's own files at one moment, open to edits in memory."""

import hashlib
from collections.abc import Mapping
from functools import cached_property

from synth.app.files.settings import SettingsFile
from synth.app.files.table import TableFile
from synth.case.case import SETTINGS
from synth.core.errors import InputError
from synth.core.units import UNITS, US, Units
from synth.input.document import Document
from synth.input.tables.format_1 import has_first_headings
from synth.input.text import code_page

Contents = Mapping[str, bytes | None]  # by `SETTINGS` or a table's name; None where there is no such file


def version_of(contents: Contents) -> str:
    digests = (hashlib.sha256(data or b"").digest() for _, data in sorted(contents.items()))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


class CaseFiles:
    """Each is parsed when it is first asked for, which raises `InputError` if it is past reading."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._tables: dict[str, TableFile] = {}

    @cached_property
    def settings(self) -> SettingsFile:
        return SettingsFile(self._contents[SETTINGS] or b"", self._code_page)

    @property
    def units(self) -> Units:
        return UNITS.get(str(self._document.get("units")).lower(), US)

    def table(self, name: str) -> TableFile:
        if name not in self._tables:
            is_format_1 = has_first_headings(self._document)
            self._tables[name] = TableFile(
                name, self._contents[name], self.units, self._code_page, is_format_1
            )
        return self._tables[name]

    def changed(self) -> Contents:
        now = {name: table.contents() for name, table in self._tables.items()}
        if "settings" in vars(self):
            now[SETTINGS] = self.settings.contents()
        return {name: data for name, data in now.items() if (data or None) != (self._contents[name] or None)}

    @property
    def _document(self) -> Document:
        try:
            return self.settings.document
        except InputError:
            return {}

    def _code_page(self) -> str:
        return code_page(filter(None, self._contents.values()))
