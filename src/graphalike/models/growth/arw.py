"""The attributed random walk."""

from dataclasses import dataclass

from graphalike.models.growth.attributed import AttributedGrowthModel
from graphalike.models.growth.base import about_growth
from graphalike.models.growth.loop import Rule
from graphalike.models.growth.parameters import Dial, dial_setting
from graphalike.runtime.errors import GraphalikeError

RAREST_LINK = 0.001  # bounds the length of a walk


@dataclass(eq=False)
class ARW(AttributedGrowthModel):
    """The attributed random walk (Shah, Kumar and Sundaram 2019).

    A newcomer picks a seed node and walks from it, linking to some of the nodes that it visits and
    often jumping back to the seed. Both the seed and the links may favour nodes with its own label.
    """

    about = about_growth(
        name="arw",
        summary="Growth by random walks that favour alike nodes",
        keeps=("growth curve", "in-degrees", "clustering", "one label's assortativity"),
        paper="Shah, Kumar and Sundaram 2019",
    )
    rule = Rule.ATTRIBUTED_WALK
    dials = (
        Dial("p_link", 0.01, 1, 0.3, log=True, attributed=False),
        Dial("p_same", 0.01, 1, 0.4, log=True, attributed=True),
        Dial("p_diff", 0.01, 1, 0.1, log=True, attributed=True),
        Dial("p_jump", 0, 0.95, 0.3),
        Dial("p_out", 0, 1, 0.8),
    )

    p_link: float | None = dial_setting("Chance of linking to a visited node, without labels", RAREST_LINK)
    p_same: float | None = dial_setting("Chance of linking to a visited node with the same label")
    p_diff: float | None = dial_setting("Chance of linking to a visited node with another label")
    p_jump: float | None = dial_setting("Chance of jumping back to the seed at each step")
    p_out: float | None = dial_setting("Chance that a step follows an outgoing edge")

    def rule_arguments(self, dials: dict[str, float]) -> list[float]:
        same, different = (dials["p_link"],) * 2 if "p_link" in dials else (dials["p_same"], dials["p_diff"])
        if max(same, different) < RAREST_LINK:
            raise GraphalikeError(
                f"One of p_same and p_diff must be at least {RAREST_LINK}, or no walk would end."
            )
        return [same, different, dials["p_jump"], dials["p_out"]]
