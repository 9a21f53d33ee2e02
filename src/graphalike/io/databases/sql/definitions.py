"""What only the text of CREATE TABLE tells about a SQLite or DuckDB table."""

from dataclasses import dataclass, field

from graphalike.io.databases.sql.tokens import END, Token, folded, tokens_of
from graphalike.network.schema import Check

_STARTS_A_CONSTRAINT = ("CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN")


@dataclass
class Definition:
    """Columns go by their folded names."""

    checks: list[Check] = field(default_factory=list)
    collations: dict[str, str] = field(default_factory=dict)
    generated: dict[str, str] = field(default_factory=dict)
    key_names: dict[tuple[str, ...], str] = field(default_factory=dict)
    foreign_keys: list[tuple[str, str]] = field(default_factory=list)
    """The name of each and its `initially`, in the order of the text."""
    options: list[str] = field(default_factory=list)
    autoincrement: bool = False
    has_conflict_clause: bool = False


def definition_of(sql: str, dialect: str) -> Definition:
    found = Definition(autoincrement=any(t.word == "AUTOINCREMENT" for t in tokens_of(sql, dialect)))
    outside = [token for clause in _clauses(sql, dialect) for token in clause]
    body = next(token for token in outside if token.kind == "group")
    after = {token.word for token in outside if token.start > body.start}
    found.options = [option for option in ("STRICT", "WITHOUT ROWID") if option.split()[0] in after]
    for clause in _clauses(body.text, dialect):
        _add(found, clause, dialect)
    return found


def _add(found: Definition, clause: list[Token], dialect: str) -> None:
    column = None if clause[0].word in _STARTS_A_CONSTRAINT else folded(clause[0].value)
    name, words = "", [token.word for token in clause]
    for at in range(column is not None, len(clause)):
        word, following = words[at], [*clause, END][at + 1]
        if word == "CONSTRAINT":
            name = following.value
        elif word == "CHECK":
            found.checks.append(Check(following.text.strip(), name))
        elif word == "COLLATE" and column is not None:
            found.collations[column] = following.value
        elif word == "AS" and column is not None:
            found.generated[column] = following.text.strip()
        elif word in ("PRIMARY", "UNIQUE") and column is not None:
            found.key_names[(column,)] = name
        elif word in ("PRIMARY", "UNIQUE"):
            listed = next(token for token in clause[at:] if token.kind == "group")
            found.key_names[tuple(folded(part[0].value) for part in _clauses(listed.text, dialect))] = name
        elif word == "REFERENCES":
            found.foreign_keys.append((name, ""))
        elif word == "DEFERRABLE" and words[at - 1] != "NOT" and found.foreign_keys:
            initially = "DEFERRED" if "DEFERRED" in words[at : at + 3] else "IMMEDIATE"
            found.foreign_keys[-1] = (found.foreign_keys[-1][0], initially)
        elif word == "CONFLICT" and words[at - 1] == "ON":
            found.has_conflict_clause = True
        if word in ("CHECK", "PRIMARY", "UNIQUE", "REFERENCES", "NULL", "DEFAULT"):
            name = ""


def _clauses(sql: str, dialect: str) -> list[list[Token]]:
    """The parts between commas. What is in parentheses becomes one token, of the kind "group"."""
    clauses: list[list[Token]] = [[]]
    depth = start = 0
    for token in tokens_of(sql, dialect):
        if token.word in ("(", "["):
            start, depth = start if depth else token.start + 1, depth + 1
        elif token.word in (")", "]"):
            depth -= 1
            if not depth:
                clauses[-1].append(Token("group", sql[start : token.start], start))
        elif not depth and token.word == ",":
            clauses.append([])
        elif not depth:
            clauses[-1].append(token)
    return [clause for clause in clauses if clause]
