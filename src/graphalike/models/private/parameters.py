"""All that a fitted `private` model knows."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from graphalike.privacy.accountant import Release
from graphalike.privacy.protected import Protected
from graphalike.privacy.public import Public
from graphalike.privacy.queries.query import Query
from graphalike.privacy.survey import Asked
from graphalike.runtime.errors import require

Kind = TypeVar("Kind", bound=Query)


@dataclass(frozen=True)
class PrivateParameters:
    public: Public
    asked: list[Asked]

    def __post_init__(self) -> None:
        none = np.zeros(0, np.int64)
        blank = Protected.of(none, none, False, np.zeros((2, len(self.public.columns)), np.int64))
        for each in self.asked:
            require(each.release.noisy.shape == each.query.count(blank).shape, "a release must fit its query")

    def released(self, kind: type[Kind]) -> list[tuple[Kind, Release]]:
        return [(each.query, each.release) for each in self.asked if isinstance(each.query, kind)]
