"""The models, and what a model of your own needs. The names exported here are public.

This page only hands names on, for users and the command line. Other packages import from the modules.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from graphalike.models.affiliation.soar import SOAR
from graphalike.models.agm.model import AGM
from graphalike.models.agm.proposer import Proposals, Proposer
from graphalike.models.classic.block_models import DCSBM, SBM
from graphalike.models.classic.chung_lu import ChungLu
from graphalike.models.classic.configuration import Configuration
from graphalike.models.classic.erdos_renyi import ER
from graphalike.models.classic.tcl import TCL
from graphalike.models.contract import About
from graphalike.models.growth.arw import ARW
from graphalike.models.growth.exploring import ForestFire, HerreraZufiria, SaramakiKaski
from graphalike.models.growth.preferential import DMS, HolmeKim, KimAltmann, Relay, Uniform
from graphalike.models.growth.san import SAN
from graphalike.models.hierarchical.bter import BTER
from graphalike.models.hierarchical.graphlet import Graphlet
from graphalike.models.hierarchical.kronecker import Kronecker
from graphalike.models.hierarchical.mag import MAG, LatentMAG
from graphalike.models.hierarchical.mkpgm import MKPGM
from graphalike.models.model import Model
from graphalike.models.outline import Covered
from graphalike.models.private.model import Private
from graphalike.models.registry import create, generate, load, names, register
from graphalike.models.settings import Stage, setting
from graphalike.models.twin.model import Twin
from graphalike.models.weighted.agwan import AGWAN
from graphalike.sampling import Edges, Plan, Seed
from graphalike.sampling.hierarchy import Hierarchy
from graphalike.sampling.tiles import Group, Tiles

if TYPE_CHECKING:
    from graphalike.api import fit

__all__ = [
    "AGM",
    "AGWAN",
    "ARW",
    "BTER",
    "DCSBM",
    "DMS",
    "ER",
    "MAG",
    "MKPGM",
    "SAN",
    "SBM",
    "SOAR",
    "TCL",
    "About",
    "ChungLu",
    "Configuration",
    "Covered",
    "Edges",
    "ForestFire",
    "Graphlet",
    "Group",
    "HerreraZufiria",
    "Hierarchy",
    "HolmeKim",
    "KimAltmann",
    "Kronecker",
    "LatentMAG",
    "Model",
    "Plan",
    "Private",
    "Proposals",
    "Proposer",
    "Relay",
    "SaramakiKaski",
    "Seed",
    "Stage",
    "Tiles",
    "Twin",
    "Uniform",
    "create",
    "fit",
    "generate",
    "load",
    "names",
    "register",
    "setting",
]

for _maker in (
    Twin,
    *(ER, SBM, DCSBM, Configuration, ChungLu, TCL),
    *(Kronecker, MKPGM, BTER, Graphlet, MAG, LatentMAG),
    *(lambda: AGM(ChungLu()), lambda: AGM(TCL()), lambda: AGM(Kronecker())),
    *(AGWAN, SOAR),
    *(ARW, Uniform, DMS, Relay, KimAltmann, HolmeKim, SAN, SaramakiKaski, HerreraZufiria, ForestFire),
    Private,
):
    register(_maker)


def __getattr__(name: str) -> Any:
    """`fit` is a second name for `graphalike.fit`, which stands above the models and loads on first use."""
    if name == "fit":
        return import_module("graphalike.api").fit
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
