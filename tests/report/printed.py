"""A PDF as PDFium reads it: the true outline of every text and line, whatever the layout believed."""

import ctypes
from functools import cached_property

import pypdfium2
import pypdfium2.raw as pdfium
import shapely

import synth
from synth.report.drawing.marks import PENS


class Sheet:
    def __init__(self, page):
        self.page, self.size = page, page.get_size()

    @cached_property
    def labels(self):
        """Each text, with the outline of its letters."""
        letters = self.page.get_textpage()
        found = self.page.get_objects([pdfium.FPDF_PAGEOBJ_TEXT], textpage=letters)
        return [(each.extract().strip(), shapely.Polygon(each.get_quad_points())) for each in found]

    @cached_property
    def text(self):
        return " ".join(self.page.get_textpage().get_text_range().split())

    @cached_property
    def strokes(self):
        """Each line's colour, width and points."""
        found = []
        for path in self.page.get_objects([pdfium.FPDF_PAGEOBJ_PATH], max_depth=1):
            fill, stroke, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
            pdfium.FPDFPath_GetDrawMode(path, fill, stroke)
            pdfium.FPDFPageObj_GetStrokeWidth(path, width)
            rgba = [ctypes.c_uint() for _ in range(4)]
            pdfium.FPDFPageObj_GetStrokeColor(path, *rgba)
            if stroke.value and len(points := list(_points(path))) > 1:
                colour = "#" + bytes(part.value for part in rgba[:3]).hex()
                found.append((colour, round(width.value, 2), shapely.LineString(points)))
        return found

    def drawn_with(self, pen):
        return [line for colour, width, line in self.strokes if (colour, width) == (pen.colour, pen.width)]


def _points(path):
    x, y, matrix = ctypes.c_float(), ctypes.c_float(), path.get_matrix()
    for number in range(pdfium.FPDFPath_CountSegments(path)):
        pdfium.FPDFPathSegment_GetPoint(pdfium.FPDFPath_GetPathSegment(path, number), x, y)
        yield matrix.on_point(x.value, y.value)


def printed(result, folder, **submittal):
    overrides = {f"submittal.{key}": value for key, value in submittal.items()}
    path = synth.export(result, "pdf", folder / "sheets.pdf", overrides=overrides)
    return [Sheet(page) for page in pypdfium2.PdfDocument(path.read_bytes())]


def overlaps(labels):
    """The pairs of texts whose outlines share any area."""
    outlines = [outline.buffer(-0.002 * outline.minimum_clearance) for _, outline in labels]
    pairs = shapely.STRtree(outlines).query(outlines, predicate="intersects").T
    return [(labels[one][0], labels[other][0]) for one, other in pairs if one < other]


def crossed(labels, lines):
    """The texts that any of these lines runs through."""
    hits = shapely.STRtree(lines).query([outline for _, outline in labels], predicate="intersects")[0]
    return [labels[number][0] for number in hits]


def assert_legible(sheets):
    """No text meets another, a leader, a pipe, a match line or the border, or is off the paper."""
    for number, sheet in enumerate(sheets, start=1):
        assert not overlaps(sheet.labels), number
        assert shapely.contains(
            shapely.box(0, 0, *sheet.size), [outline for _, outline in sheet.labels]
        ).all()
        if "Scale, on" in sheet.text:
            pens = ("leader", "line", "beyond", "pipe", "structure", "ground", "match", "border")
            assert not crossed(
                sheet.labels, [line for pen in pens for line in sheet.drawn_with(PENS[pen])]
            ), number
