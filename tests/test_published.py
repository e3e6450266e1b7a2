import pytest

from validation.published.case import CASES
from validation.published.run import run_case


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_published_answers_are_met(path):
    outcomes = run_case(path)
    assert outcomes
    assert [outcome for outcome in outcomes if not outcome.passed] == []
