"""`report.html`, and the same content as PDF, DXF and a workbook.

`content` says what is reported: sheets, and the network's geometry. `drawing` turns the geometry into marks
on paper, and `submittal` sets both on pages. Each medium only renders those sheets and marks.
"""

from synth.core.garbage import without_gc
from synth.report.html.page import page
from synth.results.outcome import Outcome


@without_gc()
def render_report(result: Outcome) -> str:
    """The whole report, as one HTML document."""
    return page(result)
