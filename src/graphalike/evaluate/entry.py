"""`compare` and `describe`, for any sort of network."""

from os import PathLike
from typing import Any

from graphalike.evaluate.comparison import Comparison
from graphalike.evaluate.description import ModelDescription, NetworkDescription
from graphalike.evaluate.events.comparison import EventComparison
from graphalike.evaluate.events.description import EventDescription
from graphalike.evaluate.profile import Profile, measurable
from graphalike.evaluate.result import Result
from graphalike.evaluate.typed.comparison import TypedComparison
from graphalike.evaluate.typed.description import TypedDescription
from graphalike.io import as_any_network
from graphalike.io.databases import database_format
from graphalike.models.model import Model
from graphalike.models.registry import load
from graphalike.models.storage.model_file import is_model_file
from graphalike.network import EventStream, Network, TypedNetwork
from graphalike.runtime.errors import GraphalikeError


def compare(
    real: Network | TypedNetwork | EventStream, *synthetic: Network | TypedNetwork | EventStream
) -> Comparison:
    """Measure a real network and one or more samples in every way that the real one allows."""
    if not synthetic:
        raise GraphalikeError("Give at least one synthetic network to compare with the real one.")
    samples, real = [as_any_network(sample) for sample in synthetic], as_any_network(real)
    logs = [sample for sample in samples if isinstance(sample, EventStream)]
    if isinstance(real, EventStream) and len(logs) == len(samples):
        return EventComparison(real, logs)
    if isinstance(real, EventStream) or logs:
        one, other = (
            ("The real data", "a sample") if isinstance(real, EventStream) else ("A sample", "the real data")
        )
        raise GraphalikeError(
            f"{one} is a log of events, but {other} is not, so they cannot be compared. Give two logs, "
            "or compare the graphs of their pairs: --no-events, or .merged() in Python."
        )
    typed = [sample for sample in samples if isinstance(sample, TypedNetwork)]
    if isinstance(real, TypedNetwork) and len(typed) == len(samples):
        return TypedComparison(real, typed)
    if isinstance(real, TypedNetwork) or typed:
        one, other = (
            ("A sample", "the real network")
            if isinstance(real, Network)
            else ("The real network", "a sample")
        )
        raise GraphalikeError(
            f"{one} is typed, but {other} has one type of node and of edge, so they cannot be compared. "
            "Give two typed networks or databases, or two plain networks."
        )
    measured = [measurable(sample) for sample in samples]
    return Comparison(Profile(measurable(real)), measured)


def describe(subject: Any) -> Result:
    """Sum up a network, a log or a fitted model. The result has `to_dict`, `html` and `to_html`."""
    if isinstance(subject, str | PathLike) and not database_format(subject) and is_model_file(subject):
        subject = load(subject)
    if isinstance(subject, Model):
        return ModelDescription(subject.summary())
    network = as_any_network(subject)
    if isinstance(network, EventStream):
        return EventDescription(network)
    return (
        TypedDescription(network)
        if isinstance(network, TypedNetwork)
        else NetworkDescription(measurable(network))
    )
