"""Corrugated Steel Pipe Design Manual, ch. 5: equivalent alternatives, Tables 5.21 and 5.26."""

from collections.abc import Iterator

import synth
from benchmarks.validation.csp import SUBDIVISION
from benchmarks.validation.networks import CASES
from benchmarks.validation.row import Note, Row
from synth.core.units import US
from synth.designs.catalog import Product, products_on_offer
from synth.studies.compare.equivalents import TypicalReach

TYPICAL = TypicalReach(US, length=300, k=1.0)
# Table 5.21, by diameter: smooth pipe, annular steel and helical steel.
FACTORS = {
    12: "9.00 33.00 7.72",
    15: "2.84 10.14 2.84",
    18: "1.12 3.88 1.28",
    21: "0.511 1.72 0.657",
    24: "0.261 0.856 0.373",
    30: "0.0860 0.267 0.147",
    36: "0.0352 0.104 0.0637",
    42: "0.0167 0.0468 0.0318",
    48: "0.00883 0.0236 0.0176",
    54: "0.00506 0.0129 0.0105",
    60: "0.00310 0.00759 0.00618",
    66: "0.00199 0.00469 0.00385",
    72: "0.00134 0.00304 0.00251",
    78: "0.000930 0.00204 0.00169",
    84: "0.000665 0.00141 0.00118",
    90: "0.000488 0.00100 0.000843",
    96: "0.000366 0.000732 0.000618",
}
CHANGED = {"15-16": 24, "16-OUT": 27}  # Table 5.26 leaves every other pipe its size

PLOT = Note(
    "CSP Table 5.26 is read from a plot. By the manual's own equation its 24 in smooth pipe loses 4% more "
    "head than the 27 in helical one; StormSynth takes only a pipe that loses no more.",
    3,
)
INPUTS = {
    "CSP Table 5.26": ("The smooth pipe is offered in the sizes of Table 5.21, and in 8, 10 and 27 in."),
}


def rows() -> Iterator[Row]:
    smooth = {"n": 0.012, "sizes": [{"diameter": size} for size in sorted({8, 10, 27, *FACTORS})]}
    added = {"materials.smooth": smooth, "materials.cmp": {}, "materials.cmp-helical": {}}
    case = synth.load(CASES / "csp-subdivision", added)
    products: dict[str, dict[float, Product]] = {}
    for product in products_on_offer(case):
        products.setdefault(product.material, {})[product.size.diameter] = product

    for size, printed in FACTORS.items():
        kinds = (("smooth", "smooth"), ("annular", "cmp"), ("helical", "cmp-helical"))
        for (kind, material), factor in zip(kinds, printed.split(), strict=True):
            ours = TYPICAL.loss_factor(products[material][size])
            yield Row("CSP Table 5.21", f"loss factor of {size} in {kind} pipe", factor, ours)
    for name, (size, *_) in SUBDIVISION.items():
        found = TYPICAL.equivalent(products["helical"][size], list(products["smooth"].values()))
        assert found
        printed = str(CHANGED.get(name, size))
        yield Row(
            "CSP Table 5.26",
            f"smooth equivalent of {name}, in",
            printed,
            found.size.diameter,
            PLOT if name == "15-16" else None,
        )
