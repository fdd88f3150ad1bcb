"""The words that engineers use for a table's columns, as `normalised` leaves them."""

import re
from itertools import product


def _joined(*parts: str) -> str:
    """Every word made of one choice from each part. `_` is the choice of nothing."""
    return " ".join("".join(words).replace("_", "") for words in product(*map(str.split, parts)))


_UP = "upstream us u/s up upper start from begin"
_DOWN = "downstream ds d/s down dn dwn lower end to"
_STRUCTURE = "structure struct str node manhole mh junction"
_NAME = "id name no number num # label _"
_ELEVATION = "elev elevation el level lvl"
_LEVEL = f"_ {_ELEVATION}"
_GROUND = f"{_joined('rim ground gnd grate', _LEVEL)} {_joined('cover surface', _ELEVATION)}"
_INVERT = _joined("invert inv flowline fl ie il", _LEVEL)
_ID = "pipeid pipename pipe structureid structurename structure nodeid node name label"

# By column, or by record and column; the likeliest first. One counts only where no likelier is present.
_SYNONYMS = {
    "id": "name label crossingid crossing utility",
    "Structure.id": f"{_ID} {_joined(_STRUCTURE, _NAME)} inletid inletno inlet",
    "Pipe.id": f"{_ID} {_joined('pipe line link conduit reach', _NAME)}",
    "drains_to": f"outlet structureid structure inletid inlet nodeid node {_joined(_STRUCTURE, _NAME)} "
    "inletno to id name",
    "pipe": _joined("pipe line", _NAME),
    "kind": f"type {_joined('structure struct str node', 'type')}",
    "x": "easting xcoord xcoordinate east",
    "y": "northing ycoord ycoordinate north",
    "rim": f"{_joined('rim', _LEVEL)} coverlevel coverelevation coverelev "
    f"{_joined('topofgrate topofcasting topofrim rim/grate t/g', _LEVEL)} "
    f"{_joined('grate lid top ground', 'elevation level elev el')}",
    "area": "drainagearea catchmentarea tributaryarea drainarea da",
    "inlet_time": "timeofentry entrytime tc timeofconcentration timeofconc",
    "c": "runoffcoefficient runoffcoeff runoffcoef runoffc cvalue cfactor weightedc compositec",
    "impervious": "imperviousness imperv",
    "tailwater": _joined("tailwater tw", _LEVEL),
    "sump": "sumpdepth",
    "k": _joined("loss junctionloss", "coefficient coeff coef"),
    "from": f"upstream us u/s {_joined(_UP, _STRUCTURE + ' _', 'id name no')} {_joined(_UP, _STRUCTURE)}",
    "to": f"downstream ds d/s {_joined(_DOWN, _STRUCTURE + ' _', 'id name no')} {_joined(_DOWN, _STRUCTURE)}",
    "length": "pipelength linelength len",
    "flow": "designflow designq q",
    "material": "pipematerial matl",
    "diameter": "dia diam size pipesize pipediameter pipedia linesize rise",
    "barrels": "noofbarrels numberofbarrels nobarrels",
    "n": "manning mannings manningn manningsn nvalue",
    "invert_up": f"{_joined(_UP, _INVERT)} {_joined(_INVERT, _UP)}",
    "invert_down": f"{_joined(_DOWN, _INVERT)} {_joined(_INVERT, _DOWN)}",
    "rim_up": f"{_joined(_UP, _GROUND)} {_joined(_GROUND, _UP)} groundrimelevup",
    "rim_down": f"{_joined(_DOWN, _GROUND)} {_joined(_GROUND, _DOWN)} groundrimelevdn",
    "elevation_up": f"{_joined(_UP, _ELEVATION)} {_joined(_ELEVATION, _UP)}",
    "elevation_down": f"{_joined(_DOWN, _ELEVATION)} {_joined(_ELEVATION, _DOWN)}",
    "invert": _INVERT,
    "slope": "pipeslope lineslope grade gradient",
    "station": "sta chainage",
    "level": "elevation elev groundlevel groundelevation groundelev",
    "top": _joined("top", _LEVEL),
    "bottom": _joined("bottom", _LEVEL),
    "price": "unitprice unitcost cost rate bidprice",
    "strength": "class gauge gage",
    "notes": "note comment comments remark remarks description",
}
# What a schedule shows beside its inputs, and is worked out afresh.
RESULTS = re.compile(
    r"(full(flow)?|pipe|design|total)?(capacity|velocity|vel|cost|intensity)(full)?|fullflowq?|[qv](full|cap)|(sum)?c[x×]?a"
    rf"|({_UP.replace(' ', '|')}|{_DOWN.replace(' ', '|')})?[he]gl.{{0,10}}"
    rf"|sump({_ELEVATION.replace(' ', '|')})"
)


def synonyms(record: str, column: str) -> list[str]:
    return list(dict.fromkeys(_SYNONYMS.get(f"{record}.{column}", _SYNONYMS.get(column, "")).split()))
