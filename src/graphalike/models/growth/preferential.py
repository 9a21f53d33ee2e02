"""Growth by preferential attachment, and the null model without any."""

from dataclasses import dataclass

from graphalike.models.growth.attributed import STATED_CLASSES, AttributedGrowthModel
from graphalike.models.growth.base import GrowthModel, about_growth
from graphalike.models.growth.loop import Rule
from graphalike.models.growth.parameters import Dial, dial_setting


@dataclass(eq=False)
class Uniform(GrowthModel):
    """A newcomer links to earlier nodes at random."""

    about = about_growth(
        name="uniform", summary="Growth by links to earlier nodes at random", keeps=("growth curve",)
    )
    rule = Rule.UNIFORM


@dataclass(eq=False)
class DMS(GrowthModel):
    """A newcomer links in proportion to in-degree plus a constant (Dorogovtsev, Mendes and Samukhin 2000)."""

    about = about_growth(
        name="dms",
        summary="Growth by in-degree plus an initial attractiveness",
        keeps=("growth curve", "in-degrees"),
        paper="Dorogovtsev, Mendes and Samukhin 2000",
    )
    rule = Rule.IN_DEGREE
    dials = (Dial("attractiveness", 0.1, 100, 1, log=True),)

    attractiveness: float | None = dial_setting("What is added to each node's in-degree", 0, 1e9)


@dataclass(eq=False)
class Relay(GrowthModel):
    """Iterated preferential relay-cite (Singh, Sarkar, Goyal, Mukherjee and Chakrabarti 2017).

    A newcomer picks a node by in-degree. One that has become obsolete may pass the link on to a node
    that points to it, picked by in-degree, which may do the same.
    """

    about = about_growth(
        name="relay",
        summary="Growth by in-degree, in which old nodes pass links on to younger ones",
        keeps=("growth curve", "in-degrees"),
        paper="Singh et al. 2017",
    )
    rule = Rule.RELAYS
    dials = (Dial("ageing", 0.1, 100, 5, log=True), Dial("p_relay", 0, 1, 0.8))

    ageing: float | None = dial_setting(
        "Rate at which nodes become obsolete, over the span of the data", 0, 1e9
    )
    p_relay: float | None = dial_setting("Chance that an obsolete node passes a link on")


@dataclass(eq=False)
class KimAltmann(AttributedGrowthModel):
    """A newcomer links in proportion to in-degree times likeness (Kim and Altmann 2017)."""

    about = about_growth(
        name="kim-altmann",
        summary="Growth by in-degree times likeness",
        keeps=("growth curve", "one label's assortativity"),
        paper="Kim and Altmann 2017",
    )
    rule = Rule.LIKENESS
    dials = (Dial("homophily", 0.001, 0.999, 0.8, attributed=True),)

    homophily: float | None = dial_setting("Weight of a node with the same label; any other has 1 minus this")

    def stated_classes(self) -> int:
        return STATED_CLASSES if self.classes is None else self.classes


@dataclass(eq=False)
class HolmeKim(GrowthModel):
    """A newcomer links by in-degree, or to a neighbour of the node last picked so (Holme and Kim 2002)."""

    about = about_growth(
        name="holme-kim",
        summary="Growth by in-degree and triangle closing",
        keeps=("growth curve", "some clustering"),
        paper="Holme and Kim 2002",
    )
    rule = Rule.TRIANGLES
    dials = (Dial("p_triangle", 0, 1, 0.5),)

    p_triangle: float | None = dial_setting("Chance that a link after the first closes a triangle")
