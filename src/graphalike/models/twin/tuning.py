"""The tuning of each stage. `rewiring/tuning.py` has the annealer's, and says how to read the figures."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fit:
    tolerated_above_chance: float = 0.12
    """The share of real edges that may come back beyond chance. More buys fidelity. A policy."""
    tolerated_matches: tuple[float, float] = (0.04, 1.5)
    """Likewise for nodes that their neighbours' degrees single out: a share, or times chance. A policy."""
    negligible_share: float = 0.025
    """Of real edges: a saving so small is not worth a level of detail. A policy."""
    passes_by_chance: int = 3
    """Over the edges, in the random rewiring. Too few would overstate chance. Tested against theory."""
    part_of_a_trial: tuple[float, int] = (1 / 8, 20_000)
    """The share of the pairs inside communities that a large network's trial wires, and the fewest."""
    strata_of_a_trial: tuple[float, int] = (1.5, 4)
    """For each doubling of a pair's chance, and of clustering. They cut the error from 0.04 to 0.01."""
    doubt_of_a_part: float = 0.03
    """An estimate nearer than this to what is tolerated is settled by a whole trial."""
    dense: tuple[int, float] = (15, 0.08)
    """From these edges a node, and below this chance, fine communities save swaps but copy more. Judged."""
    first_inner_core: int = 5
    """Blurred roles leave lower cores to chance, and so copy less. Judged."""
    community_weight: float = 0.2
    """Of a node's edges into its community, against the other targets. At 0: path lengths +0.05."""
    way_in_weight: float = 6.0
    """Of a more central neighbour, without which pieces fall off. At 1: +0.0005."""
    age_weight: float = 3.0
    """Of the ages of edges. At 1: the share that point forward +0.001."""
    age_ranges: int = 48
    """More follow the ages more closely, and are harder to meet. Judged."""
    periods: tuple[int, int] = (256, 64)
    """Of arrival, by times on nodes and on edges. The table of ages grows with their square. Judged."""
    path_sources: int = 512
    """From which the real mean distance is measured: time against precision. Judged."""
    dearest_cycles: tuple[int, int] = (1500, 100_000_000)
    """Neighbours read to count the four-cycles on a new edge: for one, and for all. A network above both is
    only steered to their sum, which keeps its eigenvalues less well but takes a quarter of the time."""
    most_labels: int = 128
    """In a mixing matrix, whose size is their square. Judged."""
    difficulty_of_time: float = 2.5
    """Times the tries, since most swaps would upset the order of arrival. At 1: up to +0.005."""


@dataclass(frozen=True)
class Start:
    least_density: float = 0.8
    """Of a pocket. At 0.6 a network of mean degree 85 has 0.1 too many edges in small communities."""
    share_of_cycles: float = 0.7
    """Of a node's four-cycles, those that its pocket is to give it. Chance gives it the rest. Judged."""
    bands: int = 3
    """To each doubling of the stubs in a pocket. Nodes of one band share pockets. 8 did as well."""
    cliques_from: float = 0.15
    """The share of the nodes of degree 3 or more whose neighbours all know each other. Judged."""
    hosts_weighed: int = 96
    """For each seat in a clique: time against cliques left unfilled. Judged."""


@dataclass(frozen=True)
class Map:
    fewest_nodes: int = 100
    """In the largest component. Fewer make no map to speak of. Judged."""
    long_paths: float = 1.7
    """Times those of a random graph, from which a map is tried. A power grid has 2.3, and roads 2.4."""
    hubs_from: float = 1.0
    """The degrees' variance over their squared mean. A power grid has 0.45, and citations 1.5 or more."""
    trials: int = 3
    """The most boxes that a fit wires. Judged."""
    gaps: tuple[float, float] = (0.2, 0.08)
    """The largest between two distributions of hops: from which a map is tried, and up to which a box is
    taken. A power grid is below the first, and closer in every other way when wired by its communities."""
    sources: int = 256
    """Of the paths that judge a trial: time against precision. Judged."""
    aspects_tried: int = 96
    """Time against precision. Judged."""
    for_a_third_dimension: float = 0.035
    """What it must gain in the largest gap. Roads and meshes fit three a little better than two."""
    pairs_measured: int = 4096
    """Of points, for the distances in a box. Stored models depend on it."""
    nodes_in_a_cell: int = 10
    """Times the mean degree. Swaps are proposed within a cell. 4 and 20 did about as well."""
    edges_in_a_cell: float = 3.0
    """End to end, which sets the unit of length. Judged."""
    jitter: float = 0.5
    """Of a point, within its own room. 1 did as well."""
    difficulty: float = 3.0
    """Times the tries of a large map, since stray edges shrink a step at a time. Judged."""


@dataclass(frozen=True)
class Scale:
    largest_small_piece: int = 128
    """Components up to it grow in number, and larger ones in size. Judged. Stored models depend on it."""
    fewest_loose: tuple[float, int] = (0.02, 3)
    """A share and a count of pairs. They hold replicas together, and may cost triangles. Judged."""
    largest_stride: int = 64
    """Of the permutations between copies: variety, against products that fit in 64 bits. Judged."""


@dataclass(frozen=True)
class Rows:
    leaf: int = 15
    """The default of the setting: fidelity against exposure. From `python -m benchmarks exposure`."""
    parts_of_a_share: int = 128
    """Of a node's neighbours. More would show the degrees behind a share. Stored models depend on it."""
    levels_of_an_amount: int = 64
    """Of the values on a node's edges and its groups. Fewer tie a heavy tail less to the degree. Judged."""
    hubs_from: float = 0.5
    """The degrees' variance over their squared mean, from which each label is given its share of the edges.
    Below it chance comes close enough, and reveals less. Judged."""
    most_labels_pressed: int = 2
    """Columns whose drawn goals of none or all like neighbours can be met at once. Pressing seven: +0.03."""
    rounds_of_ordering: int = 64
    """The most in which nodes trade times, so that arcs point the right way. Time against cycles. Judged."""
    likeness_lost: float = 0.02
    """The assortativity that a column may lose, so that copies differ in their rows. A policy."""
    least_variety: float = 0.1
    """Distinct rows for each node, below which copies keep their levels. Judged."""


@dataclass(frozen=True)
class Attributes:
    edge_scores: tuple[int, int] = (3, 3)
    """The most edge columns scored, and node labels they are tied to. Each slows every trade. Judged."""
    trades: tuple[int, int, int] = (120, 300_000, 30)
    """Of edge values: for each edge, the fewest in all, and rounds. Time against strengths. Judged."""
    floor_weight: float = 8.0
    """Against an edge that comes before its node's first. At 1: arrivals +0.044."""
    dial_sweeps: tuple[int, int, float] = (40, 400, 0.7)
    """Greedy, then annealed from this heat in edges. Heat gets further, and moves more nodes. Judged."""
    dial_misses: tuple[float, float] = (0.0005, 0.015)
    """At which the dial stops, and above which it refuses. Tighter fails on small graphs. Judged."""
    most_of_a_kind: int = 12
    """More columns make a feature block, which is kept less well but slows no swap. Judged."""
    feature_resolution: tuple[int, int] = (64, 16)
    """The most classes, and the levels of a feature. More are closer, and rest on fewer nodes. Judged."""
    smoothing: tuple[int, int] = (3, 64)
    """Steps of the walk that smooths noise, and probes for its variance. Time against reach. Judged."""
    calibration: tuple[int, int] = (6, 30_000)
    """Bisections, and edges read in each, for a feature's smoothness. Time against precision. Judged."""


@dataclass(frozen=True)
class Membership:
    steps: tuple[int, int, int] = (20_000, 100_000, 300_000_000)
    """List entries read for each membership: the usual, and the most while the total is below the last.
    Time against fit. With the usual alone: triangles in groups +0.018."""
    steps_per_try: int = 60
    """A try's cost beside its lists. Too low, and cheap tries overrun the time. Judged."""
    rounds: int = 40
    """Work goes anew to the groups that miss most, which costs a pass over all. Judged."""
    triangle_weight: float = 0.1
    """Against a group's edges. At 1: edges in groups +0.009."""
    choices: int = 8
    """Draws of a scaled replica's groups; the closest in seats is kept, at some cost in variety. Judged."""


@dataclass(frozen=True)
class Typed:
    """Figures are of the typed benchmark's scorer, on its six networks."""

    blocks: float = 0.1
    """Of a type, times the root of its edges. At 0.15: up to -0.005, but twice the nodes are found again."""
    most_blocks: int = 256
    """The links between two types grow with their product. Judged."""
    hubs_from: float = 10
    """Times fewer nodes than a type that it links with, from which its blocks may be under a leaf. Judged."""
    blocks_of_a_tree: int = 4
    """That count as one in a hierarchy, whose blocks are split again by depth. Judged."""
    axes: int = 32
    """Of the nodes' positions: time against detail. Judged, as are the next four."""
    steps: int = 12
    steps_apart: int = 4
    """Between two turns in which the axes are made orthogonal."""
    last_steps: int = 4
    laziness: float = 0.5
    """The weight of staying put. Without it, a walk between two types never settles."""
    walk_power: float = 0.5
    """An edge type draws the walk by this power of the node's degree in it. Judged."""
    lookups: tuple[int, int, int] = (300, 4, 10)
    """The most rows and columns of a lookup table, and the fewest rows that refer to each. A policy."""
    columns_of_a_parent: int = 16
    """The most that its children's rows and its edges heed: time against ties kept. Judged."""
    classes: tuple[int, int, int] = (8, 16, 11)
    """In a table across edges: the fewest and most ranges of a number, and values of a category. Judged."""
    ties: tuple[float, int, int] = (400_000, 6, 64)
    """Targets of one sort for an edge type: this over its pairs, within bounds. Each slows every swap."""
    pairs_screened: int = 20_000
    least_tie: float = 0.003
    """In nats, below which two columns count as unrelated across an edge. Judged."""
    most_keys: int = 4
    """Of a node's other keys, whose parents an edge type heeds. Judged."""
    paths_listed: int = 8
    """For each edge that they pass: memory against the time of a swap. Judged."""
    few_paths: float = 0.1
    """For each pair. Added to a goal for closed paths, so that a miss where there are none is finite."""
    dear_closing: tuple[int, int] = (12, 4000)
    """Entries read for a closed path, and stubs. Above both, an edge type gets fewer tries in proportion."""
    dearest_cycles: tuple[int, int] = (1500, 10_000_000)
    """As for a plain network, but less in all, since there are several edge types."""
    like_scales: float = 1.5
    """The ratio between two ends' scales beyond which their four-cycles are left to chance. Judged."""
    weights: tuple[float, float, float, float] = (0.2, 2.0, 1.0, 1.0)
    """Of tables across edges, like siblings, pairs two steps apart, and closed paths. At a fiftieth, siblings
    in a dense network are +0.1; with the first at 1, four-cycles in a sparse one up to +0.4."""
    scattered_from: float = 0.8
    """Distinct pairs of parents for each child, from which a start keeps like children apart. Judged."""
    blocks_merged: tuple[int, ...] = (1, 1, 1, 2, 4, 8, 16)
    """In each turn of stub matching. With one turn and then any partner: closed paths +0.07."""
    repeats_of_a_log: tuple[float, int] = (0.1, 100)
    """The share of rows that repeat a pair, and the fewest, from which an edge type is timed as a log."""
    loose: float = 0.01
    """The share of the edges that join replicas, and again copies. Each costs the paths that it closed."""
    nudge: float = 0.01
    """The most that a number moves in a copy, as a share of its column. Judged."""


@dataclass(frozen=True)
class Events:
    """Tried on the five logs of `python -m benchmarks event_fidelity`."""

    fewest_in_a_slot: int = 8
    """Events, on average, in a slot of the rhythm. With fewer, it would give single events away. A policy."""
    trend: tuple[int, int] = (50, 512)
    """The fewest events behind a knot of the trend, which is a policy, and the most knots."""
    rounds_of_counts: tuple[int, int] = (6, 2)
    """The deals of the nodes' activity, and the trades of the pairs' counts after each. With a deal before
    each trade, the busiest pairs drift to the hubs."""
    strong: float = 0.75
    """The quantile of the counts above which a tie is strong. 0.9 does as well."""
    leaning: float = 1.5
    """How hard the counts are steered to the busy pairs' features. At 0, outbreaks are too fast."""
    fastest_pace: float = 10
    """How much faster a pair may run while few others live. At 1, nodes live too long in a log that grows."""
    give: float = 0.3
    """How far a trigger may move the end of a life, in its length times the rest. 0.1 to 0.6 do as well."""
    short_pause: float = 8
    """In windows. Judged."""
    room: tuple[float, float] = (1, 0.003)
    """The most of its window's events that a cascade holds, or else of all. More spoils the rhythm."""
    cascades: tuple[int, int, int] = (32, 4, 8)
    """Bursts looked at for each trigger, windows that a cascade lasts, and tries of a long burst. Judged."""
    fading: float = 2.0
    """The rate at which a node's heat fades, in a window. Judged."""
    meetings: tuple[int, int, int] = (256, 64, 16)
    """Pairs asked at each member, members, and the room that a burst needs for each event. Judged."""
    length_of_a_meeting: float = 0.2
    """In windows, over which its bursts start. Judged."""
    evened_over: int = 8
    """Cascades, over which the rate is set right. Fewer bend short gaps; more leave noise in the rhythm."""
    trials: tuple[int, int, int] = (6, 24, 2_000_000)
    """Of calibration: the fewest, the most, and the events in all of them. Time against noise. Judged."""
    tight: float = 4
    """In windows: a burst that may move less than this holds its cascade in place. Judged."""
    crowded: tuple[int, int] = (128, 12)
    """The events in a typical window from which a log is put on time, and the part of a window from which
    a gap may change in that. In a sparser log, events would move by hours."""
    drift: int = 16
    """How slowly a copy's delay changes. Its gaps differ from the original's by about one part in this."""


FIT, START, MAP, SCALE, ROWS, ATTRIBUTES, MEMBERSHIP = (
    Fit(),
    Start(),
    Map(),
    Scale(),
    Rows(),
    Attributes(),
    Membership(),
)
TYPED, EVENTS = Typed(), Events()
