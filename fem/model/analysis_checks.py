"""Checks that each analysis refers to things that exist and that it can use."""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from fem.model.analyses import Analysis, Buckling, Combination, Envelope, Modal
from fem.model.checks import refuse, unknown
from fem.model.structure import Structure


def check_analyses(analyses: Mapping[str, Analysis], structure: Structure) -> None:
    for name, analysis in analyses.items():
        refuse(_faults(f"analyses.{name}", analysis, analyses, structure))
    try:
        in_order(analyses)
    except CycleError as error:
        circle = error.args[1]
        refuse([f"analyses.{circle[0]}: it includes itself ({' in '.join(circle)}); remove one"])


def parts_of(name: str, analyses: Mapping[str, Analysis]) -> list[str]:
    """The analyses that one is made of. Its other parts are load cases."""
    return [part for part in getattr(analyses[name], "of", ()) if part in analyses]


def in_order(analyses: Mapping[str, Analysis]) -> list[str]:
    """The names, with each after its parts."""
    return list(TopologicalSorter({n: parts_of(n, analyses) for n in analyses}).static_order())


def _faults(
    where: str, analysis: Analysis, analyses: Mapping[str, Analysis], structure: Structure
) -> Iterator[str]:
    if not isinstance(analysis, Combination | Envelope):
        yield from unknown(f"{where}.loads", "load case", analysis.loads, structure.loads)
        return
    yield from unknown(
        f"{where}.of", "analysis or load case", analysis.of, {**structure.loads, **analyses}
    )
    for part in analysis.of:
        if isinstance(analyses.get(part), Modal | Buckling):
            yield f"{where}.of: {part} gives shapes, not forces, and cannot be combined; remove it"
