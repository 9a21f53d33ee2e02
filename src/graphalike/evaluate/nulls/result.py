"""A statistic beside its null distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from graphalike.evaluate.measures.distribution import Distribution
from graphalike.evaluate.result import Result
from graphalike.report.charts import Lines
from graphalike.report.terminal import Block, Line, Table, sparkline
from graphalike.report.words import number
from graphalike.runtime.arrays import Floats
from graphalike.runtime.wording import counted
from graphalike.stats.distributions.ks import Tally

TIE_WITHIN = 1e-10
SURPRISING_UP_TO = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class NullTest(Result):
    """The result of `null_test`."""

    statistic: str
    null: str
    observed: float
    null_values: Floats
    """The statistic on each sample where it is defined."""
    undefined: int
    alternative: str
    exact: bool
    """Whether the null holds what it fits exactly, so that the p-value means what it says."""
    seed: int
    caveats: tuple[str, ...] = ()

    template = "null_test.html"

    @property
    def p_value(self) -> float:
        """The share of networks, the real one among them, that are at least as extreme as the real one.

        Counting it keeps the test valid and the value above zero (Phipson and Smyth 2010).
        """
        pooled = np.append(self.observed, self.null_values)
        extremes = {"greater": pooled, "less": -pooled, "two-sided": np.abs(pooled - pooled.mean())}
        extreme = extremes[self.alternative]
        return float(np.mean(extreme >= extreme[0] - TIE_WITHIN * np.abs(pooled).max()))

    @property
    def z_score(self) -> float | None:
        """None if the statistic does not vary under the null."""
        if np.ptp(self.null_values) <= TIE_WITHIN * np.abs(self.null_values).max():
            return None
        return float((self.observed - self.null_values.mean()) / self.null_values.std(ddof=1))

    @property
    def headline(self) -> str:
        if 1 / (len(self.null_values) + 1) > SURPRISING_UP_TO:
            return f"{self.statistic}: too few samples to tell; take at least 19"
        if self.p_value > SURPRISING_UP_TO:
            return f"{self.statistic}: not surprising under {self.null}"
        side = "high" if self.observed > self.null_values.mean() else "low"
        return f"{self.statistic}: surprisingly {side} under {self.null}"

    @property
    def facts(self) -> dict[str, str]:
        values = self.null_values
        return {
            "Observed": number(self.observed),
            "Null mean": number(values.mean()),
            "Null range": f"{number(values.min())} to {number(values.max())}",
            "z-score": "undefined" if self.z_score is None else f"{self.z_score:,.2f}",
            f"p-value ({self.alternative})": f"{self.p_value:.3g}",
        }

    @property
    def remarks(self) -> list[str]:
        count = len(self.null_values)
        remarks = {
            f"From {count:,} samples with seed {self.seed}.": True,
            "The p-value is the least that so many can show; more samples may lower it.": self.p_value
            < 1.5 / (count + 1),
            f"The statistic does not vary under {self.null}, so there is no z-score.": self.z_score is None,
            f"It is undefined on {counted(self.undefined, 'more sample')}.": self.undefined > 0,
        }
        return [remark for remark, holds in remarks.items() if holds] + list(self.caveats)

    def histogram(self) -> Lines:
        return Distribution(self.statistic, of="samples").histograms([Tally.of(self.null_values)])

    def blocks(self) -> list[Block]:
        shape = sparkline(self.null_values[:1] if self.z_score is None else self.null_values)
        facts = Table(("", ""), [*self.facts.items(), *[("Null distribution", shape)] * bool(shape)])
        return [Line(self.headline, "bold"), "", facts, "", Line(" ".join(self.remarks), "dim")]

    def to_dict(self) -> dict[str, Any]:
        return {
            "statistic": self.statistic,
            "null": self.null,
            "observed": self.observed,
            "p_value": self.p_value,
            "z_score": self.z_score,
            "alternative": self.alternative,
            "exact": self.exact,
            "caveats": list(self.caveats),
            "seed": self.seed,
            "undefined": self.undefined,
            "null_values": self.null_values.tolist(),
        }

    def __repr__(self) -> str:
        return f"<NullTest: {self.statistic} {self.observed:g}, p = {self.p_value:.3g} under {self.null}>"
