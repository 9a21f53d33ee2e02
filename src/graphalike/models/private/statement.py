"""What a fitted model promises, in plain words."""

from typing import Any

from graphalike.models.private.parameters import PrivateParameters
from graphalike.privacy.public import Public
from graphalike.runtime.feedback import note
from graphalike.runtime.wording import listed

WEAK_FROM = 10
VALUES_PRINTED = 30
READING = "what the reader guessed from whole files, unless options such as --directed and --decimal said it"
ROWS_EXPOSED = "The nodes' rows are NOT protected: they are in the model file, and may appear in samples."


def statement(parameters: PrivateParameters, epsilon: float) -> dict[str, Any]:
    public = parameters.public
    row = ", or any one node's row" if public.rows is None and public.columns else ""
    with_row = ", or d + 1 times with their row" if row else ""
    edge = "arc" if public.directed else "edge"
    return {
        "protected": f"Any one {edge}{row}, by pure differential privacy at epsilon {epsilon:g}.",
        **({"warning": warning} if (warning := _warning(public)) else {}),
        "not_protected": (
            "What counts as public, and so whether someone is a node at all. Patterns that many people "
            "share. The notes of the fit, and any comparison with the real network."
        ),
        "a_person": f"A person with d {edge}s is protected at d times epsilon{with_row}.",
        "each_fit": "Each new fit spends epsilon again, and the amounts add up. Samples spend nothing.",
        "figures": "The number of edges is an estimate from the noisy counts.",
        "audit": "No outside party has audited the proofs.",
        "public": _public(public, None),
        "epsilon_for_an_edge": {
            a.name: a.release.for_an_edge for a in parameters.asked if a.release.for_an_edge
        },
        "epsilon_for_a_row": {a.name: a.release.for_a_row for a in parameters.asked if a.release.for_a_row},
    }


def announce(public: Public, epsilon: float) -> None:
    facts = _public(public, VALUES_PRINTED)
    lines = [f"  {name}: {values}" for name, values in facts["columns"].items()]
    columns = ", and these columns with their possible values:" if lines else "."
    note(f"Taken as public: the list of {public.num_nodes:,} nodes, that edges are {facts['edges']}{columns}")
    for line in lines:
        note(line)
    note(f"Also public: {READING}.")
    if warning := _warning(public):
        note(warning)
    if epsilon > WEAK_FROM:
        note(f"At epsilon={epsilon:g} the guarantee says next to nothing. Usual values are from 0.1 to 10.")
    note("No seed repeats this fit, and each new one spends epsilon again.")
    note("Notes on this terminal, and `compare`, show real data: they are for the owner alone.")


def _warning(public: Public) -> str | None:
    if public.rows is not None and public.columns:
        return f"attributes=public. {ROWS_EXPOSED}"
    if found := [column.name for column in public.columns if not column.declared]:
        return (
            f"The values of {listed(found, 8, quoted=True)} were read from the data, so one that a single "
            f"node has is given away. To avoid that, declare them: --set values.{found[0]}=A,B,C."
        )
    return None


def _public(public: Public, most: int | None) -> dict[str, Any]:
    return {
        "nodes": public.num_nodes,
        "edges": "directed" if public.directed else "undirected",
        "columns": {column.name: column.in_words(most or column.width) for column in public.columns},
        "also": f"the settings, and {READING}",
    }
