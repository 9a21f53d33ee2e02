"""The energy is a tuple of terms, one for each kind of target. A kernel is compiled for the kinds in it."""

from collections.abc import Callable, Sequence
from typing import Any

from graphalike.rewiring.targets.target import Context, Controller, Swap, Target, Term
from graphalike.runtime.jit import inner_by_type

Energy = tuple[Term, ...]


def energy_of(targets: Sequence[Target], context: Context) -> tuple[Energy, list[Controller]]:
    """Terms are sorted by name, so that each set of kinds is compiled once."""
    terms, controllers = list[Term](), list[Controller | None]()
    for kind in sorted(dict.fromkeys(target.term for target in targets), key=lambda kind: kind.__name__):
        alike = [target for target in targets if target.term is kind]
        terms.append(kind.of(alike, context))
        controllers += [target.controller(terms[-1], k, context) for k, target in enumerate(alike)]
    return tuple(terms), [controller for controller in controllers if controller]


def swap_cost(energy: Energy, swap: Swap, total: float) -> float:
    return swap_cost(energy[1:], swap, energy[0].cost(swap, total)) if energy else total


def _compiled_cost(energy: Any, swap: Any, total: Any) -> Callable[..., float]:
    if len(energy) == 0:
        return lambda energy, swap, total: total
    cost = energy[0].instance_class.cost
    return lambda energy, swap, total: swap_cost(energy[1:], swap, cost(energy[0], swap, total))


def _for_each_term(method: str) -> Callable[[Energy, Any], None]:
    def call(energy: Energy, argument: Any) -> None:
        for term in energy:
            getattr(term, method, id)(argument)

    def compiled(energy: Any, argument: Any) -> Callable[..., object]:
        if len(energy) == 0:
            return lambda energy, argument: None
        if (step := getattr(energy[0].instance_class, method, None)) is None:
            return lambda energy, argument: call(energy[1:], argument)

        def first_then_rest(energy: Any, argument: Any) -> None:
            step(energy[0], argument)
            call(energy[1:], argument)

        return first_then_rest

    inner_by_type(call, compiled)
    return call


inner_by_type(swap_cost, _compiled_cost)
record_swap, prefetch_node = _for_each_term("record"), _for_each_term("prefetch")
