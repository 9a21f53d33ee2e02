"""Mixed Kronecker product graphs."""

from dataclasses import dataclass, field
from typing import Any

from graphalike.models.contract import About
from graphalike.models.hierarchical.initiator import Initiator, InitiatorSettings
from graphalike.models.hierarchical.moments import MOMENTS, match_moments
from graphalike.models.hierarchical.tying import tied_plan
from graphalike.models.model import Model
from graphalike.models.settings import Stage, setting
from graphalike.network import Network
from graphalike.runtime.errors import GraphalikeError, require
from graphalike.runtime.feedback import inform, note
from graphalike.sampling import Plan, Seed
from graphalike.sampling.kronecker import Window

NOTABLE_MISS = 0.2
USUAL_TIED_LEVELS = 3


@dataclass(frozen=True)
class TiedInitiator:
    initiator: Initiator
    tied_levels: int
    """Counted from the edges up, so that blocks keep their size in a larger sample."""
    moment_errors: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require(self.tied_levels >= 0, "tied levels cannot be negative")


@dataclass(eq=False)
class MKPGM(InitiatorSettings, Model[TiedInitiator]):
    """The mixed Kronecker product graph model (Moreno, Neville and Kirshner 2013).

    A Kronecker graph of `level` levels is sampled, and then each of its edges is replaced by a sample
    of the initiator, again and again. Edges keep their Kronecker probabilities but come in clumps.
    It is drawn exactly, in time proportional to the edges.
    """

    about = About(
        name="mkpgm",
        summary="A Kronecker graph whose last levels are drawn only under sampled blocks",
        keeps=("mean degree", "some clustering"),
        streams=True,
        paper="Moreno, Neville and Kirshner 2013",
    )

    level: int | None = setting(
        None,
        "The tying level: how many levels are plain Kronecker; by default fitted, or all but 3",
        Stage.FIT | Stage.GENERATE,
        minimum=1,
    )
    iterations: int = setting(
        12, "The most rounds of simulations that the fit takes", minimum=1, maximum=1000
    )

    def learn(self, network: Network, seed: Seed) -> TiedInitiator:
        tied = self._tied_levels(self.order, network.num_nodes)
        match, converged = match_moments(network, self.order, tied, self.iterations, seed)
        if not converged:
            note(
                f"The search for moments has not converged after {self.iterations:,} rounds. "
                f"Set iterations={3 * self.iterations} to go on."
            )
        errors = dict(zip(MOMENTS, match.misses.tolist(), strict=True))
        if missed := [f"{name} by {error:.0%}" for name, error in errors.items() if error > NOTABLE_MISS]:
            inform(f"The closest mKPGM found misses {', '.join(missed)}.")
        density = network.num_edges / network.num_nodes
        return TiedInitiator(
            Initiator(match.initiator, network.directed, density, converged), match.tied, errors
        )

    def stated(self, size: int, seed: Seed) -> TiedInitiator:
        initiator = self.stated_initiator()
        tied = self._tied_levels(len(initiator.probabilities), size)
        return TiedInitiator(initiator, USUAL_TIED_LEVELS if tied is None else tied)

    def findings(self, parameters: TiedInitiator) -> dict[str, Any]:
        levels = Window(len(parameters.initiator.probabilities), self.fitted()[1].num_nodes, False).levels
        return parameters.initiator.findings() | {
            "level": levels - parameters.tied_levels,
            "levels": levels,
            "moment_errors": parameters.moment_errors,
        }

    def plan(self, parameters: TiedInitiator, size: int, seed: Seed) -> Plan:
        return tied_plan(*parameters.initiator.at(size), parameters.tied_levels, seed)

    def _tied_levels(self, order: int, size: int) -> int | None:
        levels = Window(order, size, False).levels
        if self.level is not None and self.level > levels:
            raise GraphalikeError(
                f"{size:,} nodes make {levels} levels of a {order} by {order} initiator, "
                f"so the level is at most {levels}, not {self.level}."
            )
        return None if self.level is None else levels - self.level
