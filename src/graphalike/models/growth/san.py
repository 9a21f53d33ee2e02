"""The social-attribute network, which grows groups along with edges."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from graphalike.models.growth.affiliations import Affiliations
from graphalike.models.growth.attributed import AttributedGrowthModel
from graphalike.models.growth.base import about_growth
from graphalike.models.growth.loop import Rule
from graphalike.models.growth.parameters import Dial, Growth, dial_setting
from graphalike.models.growth.schedule import whole_degrees
from graphalike.models.settings import Stage, setting
from graphalike.network import Network
from graphalike.sampling import Seed

STATED_SPREAD = 1.0
MOST_NODES_TALLIED = 2**20


@dataclass(eq=False)
class SAN(AttributedGrowthModel):
    """The social-attribute network (Gong, Xu, Huang, Mittal, Stefanov, Sekar and Song 2012).

    A newcomer joins groups, and links first by in-degree, weighted up for each label or group that it
    shares. Its other links close triangles, through a node that it has linked to or through a group.
    """

    about = about_growth(
        name="san",
        summary="Growth by attachment and triangle closing, guided by labels and groups",
        keeps=("growth curve", "some clustering", "one label's assortativity", "groups a node"),
        paper="Gong et al. 2012",
    )
    rule = Rule.CIRCLES
    dials = (
        Dial("p_triangle", 0, 1, 1),
        Dial("attribute_weight", 0.01, 1000, 200, log=True, attributed=True),
        Dial("focal_weight", 0.001, 10, 0.1, log=True, attributed=True),
    )

    p_triangle: float | None = dial_setting("Chance that a link after the first closes a triangle")
    attribute_weight: float | None = dial_setting(
        "Extra pull of a node for each label or group shared", 0, 1e9
    )
    focal_weight: float | None = dial_setting(
        "Weight of a group against a neighbour in closing triangles", 0, 1e9
    )
    groups_per_node: float = setting(
        3.0,
        "Mean of the log-normal number of groups that a node joins",
        Stage.GENERATE,
        minimum=0,
        maximum=10_000,
    )
    p_new_group: float = setting(
        0.1, "Chance that a group joined is a new one", Stage.GENERATE, minimum=0, maximum=1
    )

    def learn_affiliations(self, network: Network) -> Affiliations | None:
        groups = network.groups
        return Affiliations.learn(groups, network.num_nodes) if groups and len(groups.node) else None

    def stated_classes(self) -> int:
        return self.classes or 0

    def stated(self, size: int, seed: Seed) -> Growth:
        growth = replace(super().stated(size, seed), spread=STATED_SPREAD)
        if not self.groups_per_node:
            return growth
        means = np.full(min(size, MOST_NODES_TALLIED), self.groups_per_node)
        groups, nodes = np.unique(whole_degrees(means, STATED_SPREAD, seed.generator()), return_counts=True)
        return replace(growth, affiliations=Affiliations(groups, nodes, self.p_new_group))

    def findings(self, parameters: Growth) -> dict[str, Any]:
        groups = {"p_new_group": parameters.affiliations.p_new_group} if parameters.affiliations else {}
        return super().findings(parameters) | groups
