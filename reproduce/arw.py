"""Shah, Kumar and Sundaram 2019: nine growth models on two citation networks."""

from dataclasses import dataclass

import numpy as np

import graphalike as ga
from benchmarks.harness import markdown, shared
from graphalike import stats
from graphalike.models.growth.fit.objective import SCALES
from graphalike.runtime.feedback import muted

TITLE = "ARW: growth by attributed random walks"

SAMPLES = 30
HEADLINE_SAMPLES = 5
SWEEP_NODES = 10_000
MEASURES = {
    "in_degree_ks": "In-degree KS",
    "clustering_ks": "Clustering KS",
    "weighted_relative_error": "Weighted relative error",
}
PAPER = {  # its figure 8
    "arw": {"scotus": (0.07, 0.08, 0.14), "acl_aan": (0.09, 0.05, 0.13)},
    "dms": {"scotus": (0.03, 0.80, 1.00), "acl_aan": (0.09, 0.63, 1.00)},
    "kim-altmann": {"scotus": (0.11, 0.80, 1.00), "acl_aan": (0.26, 0.63, 1.00)},
    "relay": {"scotus": (0.12, 0.79, 0.99), "acl_aan": (0.15, 0.62, 0.99)},
    "holme-kim": {"scotus": (0.11, 0.39, 0.59), "acl_aan": (0.26, 0.08, 0.25)},
    "san": {"scotus": (0.12, 0.12, 0.13), "acl_aan": (0.24, 0.16, 0.31)},
    "forest-fire": {"scotus": (0.16, 0.53, 1.64), "acl_aan": (0.12, 0.69, 4.11)},
    "saramaki-kaski": {"scotus": (0.19, 0.15, 0.14), "acl_aan": (0.27, 0.34, 0.41)},
    "herrera-zufiria": {"scotus": (0.18, 0.08, 0.18), "acl_aan": (0.26, 0.07, 0.22)},
}
PAPER_FACTS = {"scotus": (0.12, 2.32, 1.19, 1.18), "acl_aan": (0.07, 1.43, 1.93, 1.38)}  # its table 1


@dataclass
class Result:
    """A fitted model, and for each of its samples the three errors, the edges and the assortativity."""

    model: ga.models.Model
    errors: np.ndarray
    edges: np.ndarray
    assortativity: np.ndarray

    @classmethod
    def of(
        cls, real: ga.Network, model: ga.models.Model, samples: int = SAMPLES, **settings: float
    ) -> "Result":
        rows = []
        for seed in range(1, samples + 1):
            fake = model.sample(seed=seed, **settings)
            mixing = stats.assortativity(fake, "venue") if "venue" in fake.node_kinds else np.nan
            rows.append([*_errors(real, fake), fake.num_edges, mixing])
        table = np.array(rows)
        return cls(model, table[:, :3], table[:, 3], table[:, 4])

    @property
    def combined(self) -> np.ndarray:
        return np.linalg.norm(self.errors / [SCALES[name] for name in MEASURES], axis=1)


def run() -> str:
    with muted():
        reals = {name: ga.read(shared(f"data/{name}")) for name in PAPER_FACTS}
        results = {
            name: {model: Result.of(real, ga.fit(real, model)) for model in [*PAPER, "uniform"]}
            for name, real in reals.items()
        }
        sections = [
            _headline(reals, results),
            _facts(reals),
            *(_rivals(name, real, results[name]) for name, real in reals.items()),
            _searches(reals["scotus"], results["scotus"]["arw"]),
            _sweeps(),
            _proximity(reals, results),
            _local_assortativity(reals["acl_aan"], results["acl_aan"]),
            _diameters(reals["scotus"], results["scotus"]),
        ]
    return "\n\n".join(sections)


def _errors(real: ga.Network, fake: ga.Network) -> list[float]:
    return [
        stats.ks_distance(stats.degrees(real, "in"), stats.degrees(fake, "in")),
        stats.ks_distance(stats.in_clustering(real), stats.in_clustering(fake)),
        stats.weighted_relative_error(real, fake),
    ]


def _dials(model: ga.models.Model) -> str:
    return ", ".join(f"{name} {value:.3g}" for name, value in model.parameters_.dials.items())


def _section(title: str, text: str, *tables: list[dict[str, str]]) -> str:
    return "\n\n".join([f"### {title}", text, *map(markdown, tables)])


def _headline(reals: dict, results: dict) -> str:
    rows = []
    for name in reals:
        result = results[name]["arw"]
        ours = result.errors[:HEADLINE_SAMPLES].mean(axis=0)
        cells = [f"{error:.3f} ({paper:.2f})" for error, paper in zip(ours, PAPER["arw"][name], strict=True)]
        rows.append({"Network": f"`{name}`", **dict(zip(MEASURES.values(), cells, strict=True))})
        rows[-1]["Fitted"] = _dials(result.model)
    grown = results["acl_aan"]["arw"].assortativity[:HEADLINE_SAMPLES].mean()
    text = (
        "Shah, Kumar and Sundaram 2019. `scotus` is the paper's USSC network, and `acl_aan` another release "
        f"of its ACL network. Figures are means over a default fit's samples with seeds 1 to "
        f"{HEADLINE_SAMPLES}, with the paper's in brackets. Venue assortativity is {grown:.3f} in those of "
        f"`acl_aan`, and {stats.assortativity(reals['acl_aan'], 'venue'):.3f} in the real network."
    )
    return _section("ARW's fit", text, rows)


def _facts(reals: dict) -> str:
    rows, headings = [], ["Mean clustering", "Densification", "Log-normal mu", "Log-normal sigma"]
    for name, real in reals.items():
        clustering = np.nanmean(stats.in_clustering(real))
        ours = [clustering, stats.densification_exponent(real), *stats.in_degree_lognormal(real)]
        cells = [f"{value:.2f} ({paper:.2f})" for value, paper in zip(ours, PAPER_FACTS[name], strict=True)]
        rows.append({"Network": f"`{name}`", **dict(zip(headings, cells, strict=True))})
    text = (
        "The paper does not say over which years it fits the densification, nor how it fits a log-normal to "
        "whole numbers that include 0, so the last three columns need not agree with its figures in brackets."
    )
    return _section("The real networks", text, rows)


def _against(arw: np.ndarray, rival: np.ndarray) -> str:
    for mark, better, worse in (("-", arw, rival), ("+", rival, arw)):
        p_value = stats.permutation_test(better, worse)
        if p_value < 0.01:
            return " " + mark * (2 if p_value < 0.001 else 1)
    return ""


def _rivals(name: str, real: ga.Network, results: dict[str, Result]) -> str:
    arw, rows, wins = results["arw"], [], []
    for model, result in sorted(results.items(), key=lambda item: item[1].combined.mean()):
        row = {"Model": f"`{model}`"}
        for at, heading in enumerate(MEASURES.values()):
            mark = _against(arw.errors[:, at], result.errors[:, at])
            paper = f" ({PAPER[model][name][at]:.2f})" if model in PAPER else ""
            row[heading] = f"{result.errors[:, at].mean():.3f}{mark}{paper}"
            wins += [f"`{model}` on {heading[0].lower()}{heading[1:]}"] * ("+" in mark)
        row["Combined"] = f"{result.combined.mean():.2f}{_against(arw.combined, result.combined)}"
        if "venue" in real.node_kinds:
            row["Assortativity"] = f"{result.assortativity.mean():.3f}"
        rows.append(
            row | {"Edges": f"{result.edges.mean() / real.num_edges:.0%}", "Fitted": _dials(result.model)}
        )
    nearest = min(result.combined.mean() for model, result in results.items() if model != "arw")
    text = (
        f"Means of {SAMPLES} samples, not the paper's 100; its figures are in brackets. `-` is worse than "
        "`arw` and `+` better, by a one-sided permutation test at 0.01; doubled, at 0.001. Combined is "
        "the fit's objective over the three errors, and edges are a share of the real number.\n\n"
        f"The nearest rival's combined error is {nearest / arw.combined.mean():.1f} times that of `arw`; the "
        f"paper claims 2.5 to 10. Rivals that beat `arw` on one measure: {'; '.join(wins) or 'none'}."
    )
    return _section(f"All models on `{name}`", text, rows)


def _searches(real: ga.Network, guided: Result) -> str:
    def row(what: str, target: ga.Network, model: ga.models.Model, **settings: float) -> dict[str, str]:
        objective = Result.of(target, model, 10, **settings).combined
        values = ", ".join(f"{name} {value}" for name, value in settings.items())
        return {
            "Fit": what,
            "Simulations": "" if settings else str(model.summary()["learned"]["simulations"]),
            "Objective": f"{objective.mean():.2f} ± {objective.std():.2f}",
            "Parameters": values or _dials(model),
        }

    planted = {"p_link": 0.2, "p_jump": 0.3, "p_out": 0.7}
    made = guided.model.sample(seed=0, **planted)
    refitted = ga.fit(made, "arw")
    rows = [
        row("`scotus`, guided search", real, guided.model),
        row("`scotus`, grid search", real, ga.fit(real, "arw", search="grid")),
        row("Planted network, its own parameters", made, refitted, **planted),
        row("Planted network, guided search", made, refitted),
    ]
    text = (
        "The objective's mean and standard deviation over 10 fresh samples. The planted network was grown by "
        "`arw` on the schedule of `scotus`."
    )
    return _section("The search", text, rows)


def _sweeps() -> str:
    def grown(**settings: float) -> ga.Network:
        return ga.generate("arw", size=SWEEP_NODES, seed=1, **settings)

    def grid(what: str, down: str, across: str, values: list[float], measure) -> list[dict[str, str]]:
        return [
            {what: f"{down} {a}"} | {f"{across} {b}": measure(grown(**{down: a, across: b})) for b in values}
            for a in values
        ]

    def path_length(network: ga.Network) -> str:
        shares = stats.hop_distribution(network, 256)
        return f"{shares @ np.arange(len(shares)):.2f}"

    values, by_out, by_link = [0.2, 0.4, 0.6, 0.8], [], []
    for value in values:
        degree = stats.degrees(grown(p_out=value), "in")
        shares = {
            "In-degree 0 or 1": degree < 2,
            "2 to 49": (degree >= 2) & (degree < 50),
            "50 or more": degree >= 50,
        }
        by_out.append({"p_out": str(value)} | {name: f"{part.mean():.1%}" for name, part in shares.items()})
        by_out[-1]["Largest"] = f"{degree.max():,}"
        clustering = np.nanmean(stats.in_clustering(grown(p_link=value)))
        by_link.append({"p_link": str(value), "Mean clustering": f"{clustering:.3f}"})
    mixing = grid(
        "Assortativity", "p_same", "p_diff", values, lambda g: f"{stats.assortativity(g, 'label'):.2f}"
    )
    text = (
        f"`generate arw` with {SWEEP_NODES:,} nodes and otherwise the defaults. The paper says that "
        "p_out moves nodes from middling in-degrees to both ends, that p_link raises clustering, that p_same "
        "less p_diff sets assortativity, and that paths shorten as p_out rises and p_jump falls. Yet the "
        "model chooses seeds by the ratio of p_same to p_diff, so equal differences "
        "need not give equal assortativity: compare along a diagonal."
    )
    paths = grid("Mean path length", "p_jump", "p_out", values, path_length)
    return _section("Parameter sweeps", text, by_out, by_link, mixing, paths)


def _proximity(reals: dict, results: dict) -> str:
    rows = []
    for name, real in reals.items():
        found = {
            "Real": stats.proximity(real),
            "Uniform null": stats.proximity(real, "uniform"),
            "Configuration null": stats.proximity(real, "configuration"),
            "`arw`": stats.proximity(results[name]["arw"].model.sample(seed=1)),
        }
        known = {heading: values[~np.isnan(values)] for heading, values in found.items()}
        cells = {
            heading: f"{values.mean():.2f} ({np.mean(values <= 2):.0%})" for heading, values in known.items()
        }
        rows.append({"Network": f"`{name}`", **cells})
    text = (
        "The mean hops between a newcomer's connections just before it arrived, over 2,048 nodes, with the "
        "share of nodes at 2 or less in brackets. The paper finds on Hep-PH that both nulls lie further out."
    )
    return _section("Proximity", text, rows)


def _local_assortativity(real: ga.Network, results: dict[str, Result]) -> str:
    models = ["arw", "san", "kim-altmann", "holme-kim"]
    networks = {"Real": real} | {f"`{model}`": results[model].model.sample(seed=1) for model in models}
    found = {name: stats.local_assortativity(network, "venue") for name, network in networks.items()}
    rows = []
    for name, values in found.items():
        row = {"Network": name, "KS to real": f"{stats.ks_distance(found['Real'], values):.3f}"}
        rows.append(
            row | {f"{share:.0%}": f"{np.nanquantile(values, share):.3f}" for share in (0.05, 0.5, 0.95)}
        )
    text = (
        "Quantiles of two-hop local assortativity by venue on `acl_aan`, over 4,096 nodes. The paper says "
        "that ARW keeps this distribution but for its anomalous part."
    )
    return _section("Local assortativity", text, rows)


def _diameters(real: ga.Network, results: dict[str, Result]) -> str:
    years, diameters = stats.effective_diameters(real, 5)

    def row(name: str, degrees: str, values: np.ndarray) -> dict[str, str]:
        cells = {f"{year:.0f}": f"{value:.1f}" for year, value in zip(years, values, strict=True)}
        return {"Network": name, "Out-degree": degrees, **cells, "Change": f"{values[-1] - values[0]:+.1f}"}

    rows = [row("Real", "", diameters)]
    for degrees, settings in (("as observed", {}), ("constant", {"densification": 1})):
        for model in ["arw", "dms", "san", "uniform"]:
            fake = results[model].model.sample(seed=1, **settings)
            rows.append(row(f"`{model}`", degrees, stats.effective_diameters(fake, 5)[1]))
    fire = results["forest-fire"].model.sample(seed=1)
    rows.append(row("`forest-fire`", "the fires' own", stats.effective_diameters(fire, 5)[1]))
    text = (
        "The effective diameter of `scotus` as each further fifth of its nodes arrived. The paper finds on "
        "Hep-PH that it shrinks in every model whose out-degree rises, and in none where that is constant."
    )
    return _section("Shrinking diameter", text, rows)
