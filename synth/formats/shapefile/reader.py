"""Shapefiles, read from a folder or an archive."""

import codecs
import io
import warnings as python_warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import Any

import shapefile

from synth.core.errors import InputError, refusal
from synth.formats.gis.layers import Feature, Features
from synth.input.limits import check_unpacked
from synth.input.text import ARCHIVE, code_page, decode, read_bytes

_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
Parts = dict[str, bytes]  # by suffix


def read(path: Path, warnings: list[str]) -> list[Features]:
    data = read_bytes(path)
    with _faults(path.name):
        if not data.startswith(ARCHIVE):
            beside = (file for file in path.parent.iterdir() if file.stem.lower() == path.stem.lower())
            parts = {
                file.suffix.lower(): read_bytes(file) for file in beside if file.suffix.lower() in _PARTS
            }
            return [_features(path.name, parts | {".shp": data}, warnings, is_bundled=False)]
        bundles = _unzipped(data, path.name)
        return [_features(f"{path.name}, {name}", parts, warnings, True) for name, parts in bundles.items()]


@contextmanager
def _faults(file: str) -> Iterator[None]:
    try:
        with python_warnings.catch_warnings():
            python_warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # pyshp passes on whatever struct and the codecs raise
        cause = f"is not a readable shapefile ({str(error)[:80] or type(error).__name__})"
        raise refusal(file, f"{cause}. Export or download it again.") from None


def _unzipped(data: bytes, file: str) -> dict[str, Parts]:
    bundles: dict[str, Parts] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(archive, file)
        for name in archive.namelist():
            entry = PurePosixPath(name)
            if entry.suffix.lower() in _PARTS and not entry.name.startswith("._"):  # macOS adds those
                bundles.setdefault(str(entry.with_suffix(".shp")).lower(), {})[entry.suffix.lower()] = (
                    archive.read(name)
                )
    if found := {name: parts for name, parts in bundles.items() if ".shp" in parts}:
        return found
    raise refusal(
        file, "holds no shapefile. Unzip it; or, from a geodatabase, export shapefiles or a GeoPackage."
    )


def _features(file: str, parts: Parts, warnings: list[str], is_bundled: bool) -> Features:
    if ".dbf" not in parts:
        raise refusal(file, "has no .dbf file beside it, which holds its properties. Keep them together.")
    files: dict[str, Any] = {
        suffix[1:]: io.BytesIO(parts[suffix]) for suffix in _PARTS[:3] if suffix in parts
    }
    reader = shapefile.Reader(**files, encoding=_encoding(parts, file, warnings), encodingErrors="replace")
    items: list[Feature] = [
        {"geometry": _geometry(shape), "properties": record.as_dict()}
        for shape, record in zip(reader.iterShapes(), reader.iterRecords(deleted_as_None=True), strict=True)
        if record is not None and shape is not None
    ]
    return Features(file, items, decode(parts.get(".prj", b""), file).strip() or None, is_bundled)


def _encoding(parts: Parts, file: str, warnings: list[str]) -> str:
    """As the .cpg names it, as `UTF-8` or `ANSI 1252`; else as the records' own bytes show."""
    named = parts.get(".cpg", b"").decode("ascii", "ignore").strip().removeprefix("ANSI ")
    with suppress(LookupError):
        return codecs.lookup(named.replace("8859", "iso8859-", 1) if named.startswith("8859") else named).name
    records = parts[".dbf"][int.from_bytes(parts[".dbf"][8:10], "little") :]
    with suppress(UnicodeDecodeError):
        records.decode("utf-8")
        return "utf-8"
    page = code_page([records.replace(b"\0", b" ")])
    warnings.append(f"{file} is not UTF-8 and has no .cpg, so it was read in the code page {page}.")
    return page


def _geometry(shape: Any) -> dict[str, Any] | None:
    if not shape.points:
        return None
    if not shape.shapeTypeName.startswith(("POINT", "MULTIPOINT", "POLYLINE")):
        return {"type": "Polygon"}
    heights = getattr(shape, "z", None) or [0.0] * len(shape.points)
    points = [(*point[:2], z) for point, z in zip(shape.points, heights, strict=True)]
    if "POINT" in shape.shapeTypeName:
        return {"type": "MultiPoint", "coordinates": points}
    lines = [points[start:end] for start, end in pairwise([*shape.parts, len(points)])]
    return {"type": "MultiLineString", "coordinates": lines}
