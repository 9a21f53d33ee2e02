"""DOT, the language of Graphviz."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import NamedTuple

from graphalike.io.limits import MOST_NESTING
from graphalike.io.raw import Choices, RawNetwork
from graphalike.io.rows import LeftOut, Rows, checked
from graphalike.io.sources import Source
from graphalike.runtime.errors import GraphalikeError
from graphalike.runtime.feedback import note

_SPACE = r"(?:\s++|(?://|#)[^\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+"
_QUOTED = r'"(?:[^"\\]++|\\[\s\S])*+"'
OPENING = rf"{_SPACE}(strict\s++)?(di)?graph\b{_SPACE}({_QUOTED}|[^\n,;{{]*+){_SPACE}\{{(?!')".encode()

_TOKEN = re.compile(
    rf"{_SPACE}(?:(?P<quoted>{_QUOTED})"
    r"|(?P<bare>-?[0-9.]++[eE][-+][0-9]++|(?:-(?=[0-9.]))?[\w.\x80-\U0010ffff]++)"
    r"|(?P<mark>->|--|/\*|[\s\S]|\Z))",
    re.ASCII,
)
_ESCAPE = re.compile(r"\\[\s\S]")
_UNESCAPED = {'\\"': '"', "\\\n": ""}
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_LAYOUT = re.compile(r"pos|rects|(x|head_|tail_)?lp|_[a-z]{0,2}draw_")
_ALWAYS_VALUES, _MOST_VALUES_PER_BYTE = 5_000_000, 20

Values = dict[str, str]


class _Token(NamedTuple):
    kind: str
    """`id`, a keyword, a mark, or nothing at the end of the file."""
    text: str
    line: int


@dataclass
class _Scope:
    defaults: dict[str, Values] = field(default_factory=lambda: {"node": {}, "edge": {}})
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)


def read_dot(text: Source, choices: Choices) -> RawNetwork:
    graph = _Graph(text)
    graph.parse()
    nodes, edges = Rows(text.name, "id"), Rows(text.name, "source", "target")
    for id_, (values, line) in graph.nodes.items():
        nodes.add([id_], _data(values, graph.left_out), line)
    for ends, values, line in graph.edges.values():
        edges.add(ends, _data(values, graph.left_out), line)
    graph.left_out.report()
    if set(edges.attributes.get("dir", {}).values()) - {"forward" if graph.directed else "none"}:
        note(f"{text.name}: `dir` only draws arrowheads. It is a column, and changes no edge's direction.")
    return RawNetwork(
        checked(edges.table(), choices, "source", "target", has_types=False),
        replace(checked(nodes.table(), choices, "id", has_types=False), from_edges=True),
        directed=graph.directed,
    )


def _data(values: Values, left_out: LeftOut) -> Values:
    """Graphviz writes an empty value for none, and the label \\N for the node's own name."""
    data = {}
    for name, value in values.items():
        if _LAYOUT.fullmatch(name):
            left_out.drawing(name)
        elif value and (name, value) != ("label", r"\N"):
            data[name] = value
    return data


class _Graph:
    """A parser for https://graphviz.org/doc/info/lang.html, and what it has found so far."""

    def __init__(self, text: Source) -> None:
        self.text, self.left_out = text, LeftOut(text.name)
        self.directed = self.strict = False
        self.nodes: dict[str, tuple[Values, int]] = {}
        self.edges: dict[object, tuple[tuple[str, str], Values, int]] = {}
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._allowance = max(_ALWAYS_VALUES, _MOST_VALUES_PER_BYTE * len(text.data))

    def parse(self) -> None:
        self.strict, self.directed = self._skip("strict"), self._skip("digraph")
        if not self.directed:
            self._take("graph", "graph or digraph")
        if self._next.kind == "id":
            self._id()
        self._block([_Scope()])
        self._skip(";")
        if self._next.kind in ("strict", "graph", "digraph"):
            raise self._error("a second graph starts here. Save each in a file of its own.")
        self._take("", "the end of the file")

    def _block(self, scopes: list[_Scope]) -> None:
        if len(scopes) > MOST_NESTING:
            raise self._error(f"subgraphs are nested more than {MOST_NESTING} deep.")
        self._take("{", "{")
        while not self._skip("}"):
            if not self._skip(";"):
                self._statement(scopes)

    def _statement(self, scopes: list[_Scope]) -> None:
        kind, _, line = self._next
        if kind in ("graph", "node", "edge"):
            self._skip(kind)
            if self._next.kind != "[":
                raise self._expected(f"[ after the keyword {kind}")
            if kind == "graph":
                self.left_out.of_the_graph(self._attributes())
            else:
                scopes[-1].defaults[kind] |= self._attributes()
            return
        first = self._id() if kind == "id" else None
        if first is not None and self._skip("="):
            self._id()
            self.left_out.of_the_graph([first])
            return
        groups = [self._group(scopes, first)]
        while self._next.kind in ("->", "--"):
            arrow = "->" if self.directed else "--"
            self._take(arrow, f"{arrow}, which joins the nodes of a {'di' * self.directed}graph")
            groups.append(self._group(scopes, None))
        values = self._attributes()
        if len(groups) > 1:
            for sources, targets in pairwise(groups):
                self._join(sources, targets, self._defaults(scopes, "edge"), values, line)
        elif first is not None:
            self._spend(len(groups[0]) * len(values))
            for id_ in groups[0]:
                self.nodes[id_][0].update(values)
        elif values:
            self.left_out.add("attributes after a subgraph, which Graphviz ignores too", line)

    def _group(self, scopes: list[_Scope], first: str | None) -> Collection[str]:
        """The nodes at one end of an edge: a subgraph's, or one or more with commas between them."""
        if first is None and self._next.kind in ("subgraph", "{"):
            scope, line = _Scope(), self._next.line
            if self._skip("subgraph") and self._next.kind == "id":
                scope = scopes[-1].subgraphs.setdefault(self._id(), scope)
                self.left_out.add("which nodes each subgraph holds", line)
            self._block([*scopes, scope])
            self._spend(len(scope.members))
            scopes[-1].members |= scope.members
            return scope.members  # not a copy: the same statement may add to it
        ids = [self._node(scopes, first)]
        while self._skip(","):
            ids.append(self._node(scopes, None))
        return ids

    def _node(self, scopes: list[_Scope], id_: str | None) -> str:
        line = self._next.line
        id_ = self._id() if id_ is None else id_
        if not id_.strip():
            raise self.text.error(line, "a node's id is empty. Fill it in, or delete the statement.")
        while self._skip(":"):
            self._id()
            self.left_out.add("ports, which follow a colon in an unquoted id", line)
        if id_ not in self.nodes:
            self.nodes[id_] = self._defaults(scopes, "node"), line
        scopes[-1].members[id_] = None
        return id_

    def _join(
        self, sources: Collection[str], targets: Collection[str], defaults: Values, own: Values, line: int
    ) -> None:
        """In a strict graph, or under the same `key`, a pair's second statement amends its first."""
        self._spend(len(sources) * len(targets) * (2 + len(defaults) + len(own)))
        values = {name: value for name, value in own.items() if name != "key"}
        if "key" in own:
            self.left_out.drawing("key")
        for ends in product(sources, targets):
            pair = ends if self.directed else frozenset(ends)
            key = pair if self.strict else (pair, own["key"]) if "key" in own else len(self.edges)
            if key in self.edges:
                self.left_out.add("repeats of an edge, which in DOT only set its attributes again", line)
            self.edges.setdefault(key, (ends, dict(defaults), line))[1].update(values)

    def _defaults(self, scopes: list[_Scope], of: str) -> Values:
        self._spend(sum(len(scope.defaults[of]) for scope in scopes))
        return {name: value for scope in scopes for name, value in scope.defaults[of].items()}

    def _attributes(self) -> Values:
        values = {}
        while self._skip("["):
            while not self._skip("]"):
                name = self._id("an attribute or ]")
                self._take("=", f"= after {name[:40]!r}")
                values[name] = self._id("a value")
                _ = self._skip(",") or self._skip(";")
        return values

    def _id(self, what: str = "an id") -> str:
        pieces = [self._take("id", what)]
        while self._skip("+"):
            pieces.append(self._take("id", "quoted text after +"))
        return "".join(pieces)

    def _skip(self, kind: str) -> bool:
        if found := self._next.kind == kind:
            self._next = next(self._tokens, self._next)
        return found

    def _take(self, kind: str, what: str) -> str:
        text = self._next.text
        if not self._skip(kind):
            raise self._expected(what)
        return text

    def _spend(self, values: int) -> None:
        """Groups and defaults multiply, so a short file can stand for a vast table."""
        self._allowance -= values
        if self._allowance < 0:
            raise self._error(
                "the DOT groups and defaults expand to too many values for a file of this size. "
                "List the edges one by one, or save them as CSV."
            )

    def _expected(self, what: str) -> GraphalikeError:
        if not self._next.kind:
            return self._error(f"not valid DOT: expected {what}, but the file ends. It may be cut short.")
        return self._error(
            f"not valid DOT: expected {what}, and found {self._next.text[:40]!r}. "
            "Correct it, or put it in quotes if it is part of a name."
        )

    def _error(self, cause: str) -> GraphalikeError:
        return self.text.error(self._next.line, cause)


def _tokens(text: Source) -> Iterator[_Token]:
    content, line, start, end = text.data.decode(), 1, 0, 0
    while token := _TOKEN.match(content, end):
        group = str(token.lastgroup)
        line += content.count("\n", start, token.start(group))
        word, (start, end) = token[group], token.span(group)
        if group == "quoted":
            yield _Token("id", _ESCAPE.sub(lambda pair: _UNESCAPED.get(pair[0], pair[0]), word[1:-1]), line)
        elif group == "bare":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "id", word, line)
        elif word == "<" and (end := _end_of_html(content, start)):
            yield _Token("id", content[start + 1 : end - 1], line)
        elif word in ('"', "<", "/*"):
            raise text.error(line, f"not valid DOT: this {word} is never closed. Close it.")
        else:
            yield _Token(word, word, line)
            if not word:
                return


def _end_of_html(content: str, start: int) -> int:
    """Just past the bracket that closes the one at `start`, or 0."""
    depth = 0
    for angle in _ANGLE.finditer(content, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return 0
