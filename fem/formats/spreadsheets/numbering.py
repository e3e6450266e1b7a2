"""Puts the rows of a storey table in order, by their storey numbers."""

import re

from fem.errors import InputError

_LABEL = re.compile(
    r"(?:[^\W\d]+\.?\s*)?([0-9]{1,9})(?:\s*(?:[-–—]|to|\.\.)\s*([0-9]{1,9}))?", re.IGNORECASE
)


def bottom_up(source: str, rows: list[tuple[int, str, str]]) -> list[tuple[int, int | None]]:
    """From each row's line, label and count, the lines in order and the counts that ranges add."""
    if not any(label for _, label, _ in rows):
        return [(line, None) for line, _, _ in rows]

    def fault(line: int, text: str) -> InputError:
        return InputError(f"{source}, row {line}, column storey: {text}")

    spans = []
    roofs: list[int] = []
    for line, label, count in rows:
        if match := _LABEL.fullmatch(re.sub(r"[.,]0$", "", label)):
            first, last = sorted((int(match[1]), int(match[2] or match[1])))
            spans.append((first, last, line, count))
        elif label.lower() == "roof" and not roofs:
            roofs.append(line)
        else:
            raise fault(line, f"'{label[:40]}' is not a storey; write 3, or a range as 3 to 5")
    ordered: list[tuple[int, int | None]] = []
    expected = 1
    for place, (first, last, line, count) in enumerate(sorted(spans), 1):
        # Beside a count, the numbers may be those of the groups.
        is_group = first == last == place and any(given for _, _, given in rows)
        if first != expected and not is_group:
            raise fault(line, f"storey {expected} should come next, not {first}; number from 1")
        span = last - first + 1
        if count and span > 1 and count != str(span):
            raise fault(line, f"it spans {span} storeys, but its count is {count}; mend one")
        expected += int(count) if re.fullmatch(r"[0-9]{1,9}", count) else span
        ordered.append((line, None if count or span == 1 else span))
    return ordered + [(line, None) for line in roofs]
