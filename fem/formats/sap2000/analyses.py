"""Translates each case and combination after those that it needs, skipping what cannot run."""

from graphlib import CycleError, TopologicalSorter

from fem.errors import InputError
from fem.formats.sap2000 import cases as simple
from fem.formats.sap2000 import dynamics
from fem.formats.sap2000.cases import Cases, Keys
from fem.formats.sap2000.leftovers import owners
from fem.formats.sap2000.tables import Unsupported

_KINDS = {
    "linstatic": simple.linear_static,
    "nonstatic": simple.nonlinear_static,
    "linmodal": simple.modal,
    "linbuckling": simple.buckling,
    "linrespspec": dynamics.spectrum,
    "linmodhist": dynamics.modal_history,
    "lindirhist": dynamics.direct_history,
}
_TABLES = (
    "STATIC 1 - LOAD ASSIGNMENTS",
    "STATIC 2 - NONLINEAR LOAD APPLICATION",
    "STATIC 4 - NONLINEAR PARAMETERS",
    "MODAL 1 - GENERAL",
    "BUCKLING 1 - GENERAL",
    "BUCKLING 2 - LOAD ASSIGNMENTS",
    "RESPONSE SPECTRUM 1 - GENERAL",
    "RESPONSE SPECTRUM 2 - LOAD ASSIGNMENTS",
    "MODAL HISTORY 1 - GENERAL",
    "MODAL HISTORY 2 - LOAD ASSIGNMENTS",
    "MODAL HISTORY 4 - PROPORTIONAL DAMPING",
    "DIRECT HISTORY 1 - GENERAL",
    "DIRECT HISTORY 2 - LOAD ASSIGNMENTS",
    "DIRECT HISTORY 3 - VISCOUS PROPORTIONAL DAMPING",
    "DIRECT HISTORY 4 - INTEGRATION PARAMETERS",
)


def read_analyses(cases: Cases) -> dict[str, Keys]:
    export = cases.export
    for table in _TABLES:
        for row in export.rows(f"CASE - {table}"):
            row.name("Case", cases.defined)
    unusable = owners(export, "Case")
    combinations = export.grouped("COMBINATION DEFINITIONS", "ComboName")
    needs = {
        n: [r.text("InitialCond", ""), r.text("ModalCase", "")] for n, r in cases.defined.items()
    }
    for name, rows in combinations.items():
        if name in needs:
            raise rows[0].fault(f"a case is also named {name}; rename one")
        needs[name] = [row.text("CaseName", "") for row in rows]
    try:
        order = [name for name in TopologicalSorter(needs).static_order() if name in needs]
    except CycleError as error:
        raise InputError(f"{' needs '.join(error.args[1])}; break the circle") from None
    for name in order:
        try:
            if name in combinations:
                cases.analyses[name] = simple.combination(cases, name, combinations[name])
            else:
                cases.analyses[name] = _case(cases, name, unusable)
        except Unsupported as reason:
            kind = "Combination" if name in combinations else "Case"
            export.caution(f"{kind} {name} is skipped: {reason}.")
    return {name: cases.analyses[name] for name in needs if name in cases.analyses} | cases.analyses


def _case(cases: Cases, name: str, unusable: dict[str, str]) -> Keys:
    row = cases.defined[name]
    if row.word("Type") not in _KINDS:
        raise Unsupported(f"its type, {row.text('Type')}, is not supported")
    if name in unusable:
        raise Unsupported(unusable[name])
    if row.word("MassSource", "default") not in ("default", "previous", cases.mass_source.lower()):
        raise Unsupported("it has a mass source of its own")
    return _KINDS[row.word("Type")](cases, name)
