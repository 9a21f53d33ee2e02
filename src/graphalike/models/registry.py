"""Models by name. The command line, model files, `rank`, the docs' table and the contract test read this."""

from collections.abc import Callable
from typing import Any, TypeVar

from graphalike.io import as_network
from graphalike.models.contract import Model
from graphalike.models.settings import Stage
from graphalike.network import Network
from graphalike.runtime.defaults import DEFAULT_FIT_SEED, DEFAULT_MODEL
from graphalike.runtime.errors import GraphalikeError, unknown
from graphalike.runtime.feedback import inform

Maker = TypeVar("Maker", bound=Callable[[], Model[Any]])

AUTO = "auto"

_makers: dict[str, Callable[[], Model[Any]]] = {}
_classes: dict[str, type[Model[Any]]] = {}


def register(maker: Maker) -> Maker:
    """Make a model known by its name, to `fit`, `generate`, `rank` and `load`.

    Takes a model class, so it serves as a decorator, or a function that returns a composed model.
    """
    model = maker()
    _makers[model.name] = maker
    _classes[model.about.name] = type(model)
    return maker


def names() -> list[str]:
    """The name of every registered model."""
    return list(_makers)


def create(name: str) -> Model[Any]:
    """A new model of this name, with default settings."""
    if name not in _makers:
        raise unknown("model", name, _makers)
    return _makers[name]()


def model_class(name: str) -> type[Model[Any]]:
    if name not in _classes:
        raise GraphalikeError(
            f"The model {name!r} is not known here. If it is your own, pass its class to "
            "graphalike.models.register first; otherwise upgrade graphalike."
        )
    return _classes[name]


def fit(
    network: Any,
    model: str | Model[Any] = DEFAULT_MODEL,
    *,
    seed: int | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Model[Any]:
    """Fit a model, given by name or as an instance, to a network in any form that graphalike reads.

    The name "auto" stands for the winner of `graphalike.rank`.
    """
    if model == AUTO:
        from graphalike.evaluate import rank

        refuse_settings_for_auto(settings)
        network = as_network(network)
        model = rank(network, seed=DEFAULT_FIT_SEED if seed is None else seed, threads=threads).winner
        inform(f"{model} came closest of the models that apply.")
    return _configured(model, settings, Stage.FIT).fit(network, seed=seed, threads=threads)


def generate(
    model: str | Model[Any],
    *,
    scale: float | None = None,
    size: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Network:
    """A network from a model's stated settings, with no data."""
    return _configured(model, settings, Stage.GENERATE).generate(
        scale=scale, size=size, seed=seed, threads=threads
    )


def refuse_settings_for_auto(settings: dict[str, Any]) -> None:
    if settings:
        raise GraphalikeError("Settings belong to one model, so name it in place of auto, or leave them out.")


def _configured(model: str | Model[Any], settings: dict[str, Any], stage: Stage) -> Model[Any]:
    return (model if isinstance(model, Model) else create(model)).with_settings(settings, stage)
