"""`Network`, `TypedNetwork` and `EventStream`: index arrays, attribute tables and the kinds of columns."""

from graphalike.network.ends import holders_of
from graphalike.network.events import EventStream
from graphalike.network.kinds import Kind, category_codes
from graphalike.network.network import Memberships, Network
from graphalike.network.schema import Schema
from graphalike.network.typed import EdgeType, NodeType, Side, TypedNetwork

__all__ = [
    "EdgeType",
    "EventStream",
    "Kind",
    "Memberships",
    "Network",
    "NodeType",
    "Schema",
    "Side",
    "TypedNetwork",
    "category_codes",
    "holders_of",
]
