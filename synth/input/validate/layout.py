"""Faults in how structures and pipes connect."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count

from synth.case.case import PIPES, STRUCTURES, Case
from synth.case.network import END_ROUNDING, plan_length
from synth.case.schema.elements import Crossing, GroundPoint, Pipe, Structure
from synth.core.errors import Fault, nearest
from synth.core.words import listed
from synth.input.tables.numbers import PLAIN

NO_SHARES = "Give each a share of the flow"
_SHARES_WITHIN = 0.002  # of 1, as thirds are when written to three places
_COMPARISONS = 20_000  # of ids, for suggestions: a search for every unknown id could take minutes


def layout_faults(case: Case, partial: Collection[str] = ()) -> Iterator[Fault]:
    """`partial` names the tables that lost rows to other faults, which must not show up again as gaps."""
    named = {structure.id: structure for structure in reversed(case.structures)}
    yield from _repeated_ids(case.structures, STRUCTURES)
    yield from _repeated_ids(case.pipes, PIPES)
    yield from _repeated_ids(case.crossings, "crossings.csv")
    if "structures" not in partial:
        yield from _ends(case.pipes, named)
    yield from _outlets(case.pipes, named)
    yield from _shares(case.pipes, named, "pipes" not in partial)
    yield from _loops(case.pipes)
    yield from _lengths(case, named)
    if "pipes" not in partial:
        yield from _dead_ends(case.pipes, named)
        yield from _stations(case, named)


def _unknown(name: str, known: Collection[str], file: str, earlier: int) -> str:
    searched = known if (earlier + 1) * len(known) <= _COMPARISONS else ()
    numbers = filter(PLAIN.fullmatch, searched if PLAIN.fullmatch(name) else ())
    if same := next((other for other in numbers if float(other) == float(name)), None):
        cause = "A name is read as its cell shows it, so give both the same number format."
        return f"{name!r} is not in {file}, which has {same!r}. {cause}"
    match = nearest(name, searched)
    return f"{name!r} is not in {file}. " + (f"Did you mean {match!r}?" if match else "Add it there.")


def _repeated_ids(rows: Sequence[Structure | Pipe | Crossing], file: str) -> Iterator[Fault]:
    first: dict[str, Structure | Pipe | Crossing] = {}
    for row in rows:
        if (earlier := first.setdefault(row.id, row)) is not row:
            yield Fault(file, f"{row.id!r} is repeated from row {earlier.row}. Rename one.", row.row, "id")


def _ends(pipes: Sequence[Pipe], named: dict[str, Structure]) -> Iterator[Fault]:
    if not named:
        yield Fault(STRUCTURES, "has no structures. Add a row for each.")
        return
    if not any(structure.is_outfall for structure in named.values()):
        yield Fault(STRUCTURES, "has no outfall. Set kind to outfall where the network ends.", key="kind")
    ends = (
        (pipe, key, name)
        for pipe in pipes
        for key, name in (("from", pipe.upstream), ("to", pipe.downstream))
    )
    for earlier, (pipe, key, name) in enumerate(end for end in ends if end[2] not in named):
        yield Fault(PIPES, f"pipe {pipe.id}: {_unknown(name, named, STRUCTURES, earlier)}", pipe.row, key)


def _outlets(pipes: Sequence[Pipe], named: dict[str, Structure]) -> Iterator[Fault]:
    for pipe in pipes:
        if pipe.upstream in named and named[pipe.upstream].is_outfall:
            message = (
                f"pipe {pipe.id} leaves outfall {pipe.upstream!r}. Swap from and to, or make it a manhole."
            )
            yield Fault(PIPES, message, pipe.row, "from")


def _shares(pipes: Sequence[Pipe], named: dict[str, Structure], whole: bool) -> Iterator[Fault]:
    leaving: dict[str, list[Pipe]] = {}
    for pipe in pipes:
        if pipe.upstream in named and not named[pipe.upstream].is_outfall:
            leaving.setdefault(pipe.upstream, []).append(pipe)
    for name, outlets in leaving.items():
        if len(outlets) == 1 and outlets[0].share is None:
            continue
        names, total = listed([pipe.id for pipe in outlets]), sum(pipe.share or 0.0 for pipe in outlets)
        if blank := [pipe for pipe in outlets if pipe.share is None]:
            message = f"{name!r} has {len(outlets)} outgoing pipes, {names}. {NO_SHARES}, or reverse one."
            yield Fault(PIPES, message, blank[-1].row, "share")
        elif whole and abs(total - 1) > _SHARES_WITHIN:
            message = f"the shares of {names}, which leave {name!r}, add up to {total:g}. Make that 1."
            if len(outlets) == 1:
                message = f"pipe {names} is the only one that leaves {name!r}. Make its share 1, or blank."
            yield Fault(PIPES, message, outlets[-1].row, "share")


def _dead_ends(pipes: Sequence[Pipe], named: dict[str, Structure]) -> Iterator[Fault]:
    if not pipes:
        yield Fault(PIPES, "has no pipes. Add a row for each.")
    leaving = {pipe.upstream for pipe in pipes}
    for structure in named.values():
        if pipes and not structure.is_outfall and structure.id not in leaving:
            message = f"{structure.id!r} has no outgoing pipe. Add one, or set its kind to outfall."
            yield Fault(STRUCTURES, message, structure.row, "kind")


def _loops(pipes: Sequence[Pipe]) -> Iterator[Fault]:
    # Kahn's topological sort leaves pipes only where there is a loop. Every command comes this way, so
    # networkx, which is slow to import, is used only to name a loop once there is one.
    entering: dict[str, int] = {}
    leaving: dict[str, list[Pipe]] = {}
    for pipe in pipes:
        entering[pipe.downstream] = entering.get(pipe.downstream, 0) + 1
        leaving.setdefault(pipe.upstream, []).append(pipe)
    sources = [name for name in leaving if name not in entering]
    while sources:
        for pipe in leaving.pop(sources.pop(), ()):
            entering[pipe.downstream] -= 1
            if not entering[pipe.downstream]:
                sources.append(pipe.downstream)
    if not leaving:
        return

    import networkx as nx

    left = {(pipe.upstream, pipe.downstream): pipe for group in leaving.values() for pipe in group}
    graph: nx.DiGraph[str] = nx.DiGraph(list(left))
    for component in nx.strongly_connected_components(graph):
        if (part := graph.subgraph(component)).number_of_edges():
            loop = [left[edge[0], edge[1]] for edge in nx.find_cycle(part, source=min(component))]
            route = " -> ".join([pipe.upstream for pipe in loop] + [loop[0].upstream])
            names = ", ".join(pipe.id for pipe in loop)
            yield Fault(PIPES, f"pipes {names} form a loop ({route}). Send one to an outfall.", loop[0].row)


def _lengths(case: Case, named: dict[str, Structure]) -> Iterator[Fault]:
    for pipe in case.pipes:
        if pipe.upstream in named and pipe.downstream in named and pipe.upstream != pipe.downstream:
            length = plan_length(pipe, named[pipe.upstream], named[pipe.downstream])
            if length is None:
                message = f"pipe {pipe.id} has no length. Give one, or x and y for both of its structures."
                yield Fault(PIPES, message, pipe.row, "length")
            elif length == 0:
                message = f"pipe {pipe.id} joins two structures at the same x and y. Give its length."
                yield Fault(PIPES, message, pipe.row, "length")


def _stations(case: Case, named: dict[str, Structure]) -> Iterator[Fault]:
    lengths = {
        pipe.id: plan_length(pipe, named[pipe.upstream], named[pipe.downstream])
        if pipe.upstream in named and pipe.downstream in named
        else pipe.length
        for pipe in case.pipes
    }
    points: dict[str, Sequence[GroundPoint | Crossing]] = {"ground": case.ground, "crossings": case.crossings}
    for table, rows in points.items():
        unknown = count()
        for point in rows:
            if point.pipe not in lengths:
                message = _unknown(point.pipe, lengths, PIPES, next(unknown))
                yield Fault(f"{table}.csv", message, point.row, "pipe")
            elif (length := lengths[point.pipe]) and point.station > length + _rounding(point):
                message = f"{point.station:g} is beyond the end of {point.pipe}. Give 0 to {length:g}."
                yield Fault(f"{table}.csv", message, point.row, "station")


def _rounding(point: GroundPoint | Crossing) -> float:
    return END_ROUNDING if isinstance(point, GroundPoint) and point.source else 0.0
