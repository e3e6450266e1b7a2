"""The results as Markdown tables."""

from benchmarks.timing import US
from benchmarks.towers import Keys

PEERS = {"openseespy": "OpenSeesPy", "xara": "xara", "pynite": "Pynite"}


def table(rows: list[Keys]) -> str:
    lines = [list(rows[0]), ["---"] * len(rows[0])]
    lines += [[_text(value) for value in row.values()] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def race_table(races: list[Keys]) -> str:
    notes = [f"- {race['title']}: {'; '.join(race['notes'])}." for race in races if race["notes"]]
    legend = "Median seconds, and the peak memory of the process."
    return "\n\n".join([table([_row(race) for race in races]), legend, "\n".join(notes)])


def _row(race: Keys) -> Keys:
    programs, checks = race["programs"], race["checks"].values()
    row = {"Workload": race["title"]}
    for program, title in ({US: US} | PEERS).items():
        absent = race["skipped"].get(program, "not run")
        row[title] = _measures(programs[program]) if program in programs else absent
    peers = [found for program, found in programs.items() if program != US]
    fastest = min(peers, key=lambda found: found["seconds"], default=None)
    first, second = race["targets"]
    row["Against OpenSeesPy"] = _ratio(programs[US], programs.get("openseespy"), first)
    row["Against the fastest"] = _ratio(programs[US], fastest, second)
    worst = max((check["difference"] for check in checks), default=None)
    verdict = "" if all(check["passed"] for check in checks) else " DISAGREE"
    row["Largest difference"] = "unchecked" if worst is None else f"{worst:.1e}{verdict}"
    return row


def _measures(found: Keys) -> str:
    if found["capped"]:
        return f"> {found['seconds']:g} s"
    memory = f", {found['peak_mb']:,.0f} MB" if found["peak_mb"] else ""
    return f"{_text(found['seconds'])} s{memory}"


def _ratio(ours: Keys, theirs: Keys | None, target: float | None) -> str:
    if theirs is None or target is None:
        return ""
    ratio = theirs["seconds"] / ours["seconds"]
    bound, short = ("> ", "not shown") if theirs["capped"] else ("", "missed")
    return f"{bound}{_text(ratio)}× (target {target:g}×, {'met' if ratio >= target else short})"


def _text(value: object) -> str:
    if isinstance(value, int | float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return str(value)
