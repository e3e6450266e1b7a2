"""Accounts for every table and field that the reader does not use."""

import re

from fem.errors import InputError, listing
from fem.formats.sap2000.tables import Export

# Design, display, output, results, and properties that act only through some other table.
_HARMLESS_TABLES = re.compile(
    r"""(PREFERENCES|OVERWRITES|OPTIONS\ -|NAMED\ SETS|DATABASE|PROJECT\ INFO|GRID|GENERAL\ GRID
    |GROUPS|REBAR|TABLES\ AUTO|SECTION\ CUT|SECTION\ DESIGNER|GENERALIZED\ DISP|FUNCTION\ -
    |AUTO\ WAVE\ 3|AUTO\ COMBINATION|AREA\ SECTION\ PROP|SOLID\ PROPERTY|LINK\ PROPERTY
    |(CABLE|TENDON)\ SECTION\ DEF|HINGES\ DEF|MATERIAL\ PROPERTIES\ (0[3-9]|1)|MATERIAL\ LIST
    |FRAME\ SECTION\ PROPERTIES\ (0[2-9]|1)|FRAME\ (DESIGN|OUTPUT|LOAD\ TRANSFER)
    |JOINT\ PATTERN\ DEF|CONSTRAINT\ DEF|COORDINATE\ SYSTEMS|LANE|VEHICLE|BRIDGE\ (RESP|PREF)
    |CASE\ -\ MODAL\ 3|(STEEL|CONCRETE|ALUMINUM|COLD\ FORMED)\ DESIGN|OBJECTS\ AND\ ELEMENTS
    |JOINT\ (DISPLACEMENTS|REACTIONS|VELOCITIES|ACCELERATIONS)|ELEMENT\ |BASE\ REACTIONS
    |MODAL\ (PERIODS|PARTICIP|LOAD\ PART)|ASSEMBLED\ JOINT|BUCKLING\ FACTORS|ANALYSIS\ MESSAGES
    |RESPONSE\ SPECTRUM\ MODAL|.*\ (NAMED\ )?(VIEWS|DISPLAYS)$)""",
    re.VERBOSE,
)
_NONLINEAR_TABLES = re.compile(r"FRAME (HINGE|TENSION AND COMP|NL HINGE)")
# Tables in which every field but those that are read is a setting, or follows from the others.
_SETTINGS = re.compile(
    r"PROGRAM CONTROL|ANALYSIS OPTIONS|FRAME SECTION PROPERTIES|MATERIAL PROPERTIES 01|FUNCTION"
    r"|CASE - STATIC [24]|COMBINATION DEF|COORDINATE SYS|CASE - .* DAMPING"
)
_HARMLESS_FIELDS = re.compile(
    r"guid|notes|color|specialjt|global[xyz]|length|centroid[xyz]|sectiontype|autoselect"
    r"|des(ign|type|act).*|autotype|runcase|casestatus|eigentol|minnummodes|autoshift|maxdegrees"
    r"|gmcf[12]|perrigid|absdist[ab]?|reldist[ab]?|u12|partialfix|type|casetype|isdefault"
    r"|atjoints|atframes|mirror[23]|transform|coordsys|multilevel|numoverride|dampingtype|rotaccsf"
)
_OBJECTS = {"AREA": "areas", "SOLID": "solids", "LINK": "links", "CABLE": "cables"}
_OBJECTS |= {"TENDON": "tendons"}


def unread(export: Export) -> list[str]:
    return [
        table
        for table, rows in export.tables.items()
        if rows and table not in export.read and not _HARMLESS_TABLES.match(table)
    ]


def nonlinear_tables(export: Export) -> list[str]:
    """Hinges and force limits, which linear cases ignore."""
    return [
        table for table in export.tables if _NONLINEAR_TABLES.match(table) and export.rows(table)
    ]


def owners(export: Export, key: str) -> dict[str, str]:
    """The load patterns or cases that an unread table names, each with the reason to skip it."""
    found: dict[str, str] = {}
    for table in unread(export):
        if all(row.has(key) for row in export.tables[table]):
            reason = f"the table {table} is not supported"
            found |= {row.text(key): reason for row in export.rows(table)}
    return found


def refuse_unsupported(export: Export) -> None:
    """Raise one error that lists all that changes the structure and cannot be modelled."""
    present = [kind for kind in _OBJECTS if export.tables.get(f"CONNECTIVITY - {kind}")]
    for kind in present:
        export.refused[_OBJECTS[kind]] += export.grouped(f"CONNECTIVITY - {kind}", kind.title())
    for table in unread(export):
        rows = export.tables[table]
        skippable = all(row.has("LoadPat") for row in rows) or all(row.has("Case") for row in rows)
        if not (skippable or table.startswith(tuple(present)) or _NONLINEAR_TABLES.match(table)):
            export.refused[f"rows of the table {table}"] += [f"line {row.line}" for row in rows]
    if export.refused:
        found = {what: dict.fromkeys(names) for what, names in export.refused.items()}
        lines = [f"{what}: {len(names)} ({listing(names, 4)})" for what, names in found.items()]
        cure = "these change the structure and are not supported; remove them, or use frames"
        raise InputError("\n".join([cure, *lines]))


def caution_unread_fields(export: Export) -> None:
    for table in sorted(export.read):
        if _SETTINGS.match(table):
            continue
        keys = {
            key: None
            for row in export.tables.get(table, ())
            if row.asked - {"case", "loadpat", "joint", "frame"}
            for key in row.fields.keys() - row.asked
            if row.fields[key].lower() not in ("", "0", "no", "none")
        }
        if unknown := sorted(key for key in keys if not _HARMLESS_FIELDS.fullmatch(key)):
            export.caution(f"These fields of {table} are not used: {listing(unknown)}.")
