"""The sentences for rankings and null-model tests that the page and the terminal share."""

from graphalike.evaluate.null_models import NullTest
from graphalike.evaluate.ranking.contest import Entry, Ranking
from graphalike.report.words import number, percent
from graphalike.runtime.wording import counted, listed

SURPRISING_UP_TO = 0.05


def ranking_headline(ranking: Ranking) -> str:
    return f"{ranking.winner} comes closest" if ranking.entries[0].scores else "No model gave a sample"


def ranking_row(entry: Entry, brief: bool = False) -> tuple[str, ...]:
    """Model, error, nodes copied, edges reproduced, seconds and remarks."""
    facts = entry.to_dict()
    if not entry.scores:
        return entry.model, "-", "-", "-", "-", entry.reason or ""
    lost = [key.replace("_", " ") for key in entry.lost]
    if brief and len(lost) > 1:
        lost = [f"{lost[0]} +{len(lost) - 1}"]
    remarks = [
        "a copy" if facts["is_copy"] else "",
        f"loses {listed(lost, prose=True)}" if lost else "",
        f"{counted(len(entry.scores), 'sample')}, then {entry.reason}" if entry.reason else "",
    ]
    return (
        entry.model,
        f"{entry.error:.3f}",
        percent(facts["nodes_copied"]),
        percent(facts["edges_reproduced"]),
        f"{facts['fit_seconds'] + facts['sample_seconds']:.2f}",
        "; ".join(filter(None, remarks)),
    )


def unsuited(ranking: Ranking) -> str:
    return (
        f"Not tried, for lack of what they need: {listed(ranking.unsuited, prose=True)}."
        if ranking.unsuited
        else ""
    )


def test_headline(test: NullTest) -> str:
    if 1 / (len(test.null_values) + 1) > SURPRISING_UP_TO:
        return f"{test.statistic}: too few samples to tell; take at least 19"
    if test.p_value > SURPRISING_UP_TO:
        return f"{test.statistic}: not surprising under {test.null}"
    side = "high" if test.observed > test.null_values.mean() else "low"
    return f"{test.statistic}: surprisingly {side} under {test.null}"


def test_facts(test: NullTest) -> dict[str, str]:
    values = test.null_values
    return {
        "Observed": number(test.observed),
        "Null mean": number(values.mean()),
        "Null range": f"{number(values.min())} to {number(values.max())}",
        "z-score": "undefined" if test.z_score is None else f"{test.z_score:,.2f}",
        f"p-value ({test.alternative})": f"{test.p_value:.3g}",
    }


def test_remarks(test: NullTest) -> list[str]:
    count = len(test.null_values)
    remarks = {
        f"From {count:,} samples with seed {test.seed}.": True,
        "The p-value is the least that so many can show; more samples may lower it.": test.p_value
        < 1.5 / (count + 1),
        f"The statistic does not vary under {test.null}, so there is no z-score.": test.z_score is None,
        f"It is undefined on {counted(test.undefined, 'more sample')}.": test.undefined > 0,
        f"The p-value is approximate: {test.null} is fitted to this network, and holds what it fits "
        "only on average.": not test.exact,
    }
    return [remark for remark, holds in remarks.items() if holds]
