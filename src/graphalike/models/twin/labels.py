"""Node labels and values, as `twin` narrows and compares them."""

import numpy as np

from graphalike.models.twin.tuning import FIT
from graphalike.runtime.arrays import Floats, Ints, numbered_by_size


def commonest_labels(label: Ints) -> Ints:
    """Labels renumbered from the commonest; the rarest share the last number, so that a table stays small."""
    return np.minimum(numbered_by_size(label), FIT.most_labels - 1)


def correlation_across(values: Floats | Ints, one: Ints, other: Ints) -> float:
    """The correlation of values across links between these places, either way round; 0 if undefined."""
    here, there = values[np.append(one, other)] * 1.0, values[np.append(other, one)] * 1.0
    if len(here) == 0 or here.min() == here.max():
        return 0.0
    return float(np.mean((here - here.mean()) * (there - here.mean())) / here.var())
