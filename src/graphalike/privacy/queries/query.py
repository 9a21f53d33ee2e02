"""What the accountant asks of a query."""

from abc import ABC, abstractmethod
from typing import ClassVar

from graphalike.privacy.protected import Protected
from graphalike.runtime.arrays import Ints

UNIT = 2**30
"""No pair adds more than twice this to a count, so 64 bits hold the counts of 2**32 pairs."""


class Query(ABC):
    """Its fields are public or already released. They alone decide its bounds and its number of cells."""

    unit: ClassVar[int] = 1
    """What stands for 1 in its counts."""

    @abstractmethod
    def count(self, data: Protected) -> Ints: ...

    @property
    @abstractmethod
    def edge_bound(self) -> int: ...

    @property
    def row_bound(self) -> int:
        """A query that reads `data.levels` must override this."""
        return 0
