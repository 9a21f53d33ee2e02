"""Compare, describe, rank, and test against a null model."""

from graphalike.evaluate.comparison import Comparison
from graphalike.evaluate.entry import compare, describe
from graphalike.evaluate.group_anomalies import anomalies
from graphalike.evaluate.nulls.testing import null_test
from graphalike.evaluate.ranking.contest import rank

__all__ = ["Comparison", "anomalies", "compare", "describe", "null_test", "rank"]
