"""What to sample, in a form that can travel to another process."""

from abc import ABC, abstractmethod
from contextlib import nullcontext
from threading import Lock

from graphalike.runtime.feedback import muted
from graphalike.sampling import Plan
from graphalike.sampling.typed_plan import TypedPlan

PLANS_KEPT = 4


class Order(ABC):
    """Whatever makes a plan from a seed."""

    def __init__(self) -> None:
        self._plans: dict[int, Plan | TypedPlan] = {}
        self._lock = Lock()

    @abstractmethod
    def new_plan(self, seed: int) -> Plan | TypedPlan: ...

    @abstractmethod
    def fingerprint(self) -> str:
        """The same for orders that give the same plans."""

    def plan(self, seed: int, *, aloud: bool = False) -> Plan | TypedPlan:
        """The plan for this seed, kept for the tasks that share it. Its notes are given only `aloud`."""
        with self._lock, nullcontext() if aloud else muted():
            if seed not in self._plans:
                self._plans[seed] = self.new_plan(seed)
                if len(self._plans) > PLANS_KEPT:
                    del self._plans[next(iter(self._plans))]
            return self._plans[seed]

    def passing_plan(self, seed: int) -> Plan | TypedPlan:
        """For a task that draws a whole sample, and so need neither wait for others nor leave it to them."""
        with muted():
            return self._plans.get(seed) or self.new_plan(seed)
