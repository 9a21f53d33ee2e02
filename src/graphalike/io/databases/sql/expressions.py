"""Rebuild a CHECK, a default or a generated column from an allow-list, for the same dialect or another.

What comes out has only constants, the table's own columns, operators and harmless functions, within
balanced parentheses. Whether it makes sense is for the database to say.
"""

import re
from collections.abc import Sequence

from graphalike.io.databases.sql.tokens import END, Token, folded, literal, quoted, tokens_of
from graphalike.io.databases.sql.types import TYPE_WORDS


def _words(text: str) -> frozenset[str]:
    return frozenset(text.upper().split())


_KEYWORDS = _words(
    "and or not is in null true false between like ilike glob escape case when then else end distinct "
    "isnull notnull any all array both leading trailing current_date current_time current_timestamp "
    "localtimestamp"
)
_MARKS = _words("( ) [ ] , + - * / % = < > <= >= <> != || & | << >>")
_OWN_MARKS = _words("~ ~* !~ !~* -> ->> && @> <@")
_FUNCTIONS = _words(
    "abs cast coalesce gen_random_uuid length lower ltrim nullif replace round rtrim substr trim upper"
)
_OWN_FUNCTIONS = _words(
    "array_length cardinality ceil clock_timestamp concat date date_part date_trunc datetime extract floor "
    "greatest hex ifnull iif instr isempty json_extract json_type json_valid jsonb_typeof julianday least "
    "left max md5 min mod now num_nonnulls num_nulls octet_length random regexp_full_match regexp_matches "
    "right sign sqrt starts_with strftime strpos substring time timezone typeof unixepoch uuid"
)
_SYNONYMS = {
    "==": "=",
    "~~": "LIKE",
    "!~~": "NOT LIKE",
    "~~*": "ILIKE",
    "!~~*": "NOT ILIKE",
    "BTRIM": "TRIM",
    "CHAR_LENGTH": "LENGTH",
    "UUID_GENERATE_V4": "GEN_RANDOM_UUID",
}
_FIELDS = _words("year quarter month week day dow hour minute second epoch")
_WORD = rf"\s*(?:{'|'.join(sorted(TYPE_WORDS))})\b"
_TYPE = re.compile(rf"{_WORD}(?:{_WORD}|\([\d, ]+\)|\[\])*", re.IGNORECASE | re.ASCII)
_OWN_TYPE = re.compile(r'::(?:\w+|"[^"]+")(?:\.(?:\w+|"[^"]+"))?')

# These work on the outline, where 'N' stands for a constant, "N" for a column and <NAME> for a type.
_LISTS = [
    (rf"{operator} \( (\( )?ARRAY \[ ([^][]*) \] (?(1)\)(?: :: <[^>]*>)? )\)", rf"{within} ( \2 )")
    for operator, within in (("= ANY", "IN"), ("<> ALL", "NOT IN"))
]
_PORTABLE = [
    (r" :: <(?:TEXT|CHARACTER VARYING|BPCHAR|VARCHAR)>", ""),
    (r"('\d+'(?: \))?) :: <(?!INTERVAL)[^>]*>", r"\1"),
    (r"CAST \( ('\d+') AS <(?!INTERVAL)[^>]*> \)", r"\1"),
    (r"BOTH FROM ", ""),
]
_NOW = re.compile(r"(?i)(now\(\)|localtimestamp|datetime\('now'\))|date\('now'\)")


def rebuilt(expression: str, columns: Sequence[str], source: str, target: str) -> str | None:
    """None if any part of it is not on the list."""
    if source != target and (now := _NOW.fullmatch(expression)):
        return "CURRENT_TIMESTAMP" if now[1] else "CURRENT_DATE"
    atoms: list[str] = []
    outline = None if "\0" in expression else _outline(expression, columns, source, source == target, atoms)
    if not outline:
        return None
    for pattern, replacement in _LISTS + _PORTABLE * (source != target):
        outline = re.sub(pattern, replacement, outline)
    if source != target and "/" not in outline:  # PostgreSQL spells these out, and only division needs them
        outline = re.sub(r" :: <(?:NUMERIC|DOUBLE PRECISION)>", "", outline)
    outline = re.sub(r"<([A-Z][^>]*)>", r"\1", outline)
    outline = re.sub(r"(?<=[(\[]) | (?=[)\],])|(?<=^-) (?=')", "", outline)
    return re.sub(r"""['"](\d+)['"]""", lambda found: atoms[int(found[1])], outline)


def _outline(sql: str, columns: Sequence[str], dialect: str, is_home: bool, atoms: list[str]) -> str | None:
    tokens, pieces = tokens_of(sql, dialect), [""]
    marks = _MARKS | _OWN_MARKS if is_home else _MARKS
    functions = _FUNCTIONS | _OWN_FUNCTIONS if is_home else _FUNCTIONS
    depth = resume = 0
    for token, following in zip(tokens, [*tokens[1:], END], strict=False):
        is_name, word = token.kind in ("word", "name"), _SYNONYMS.get(token.word, token.word)
        if token.start < resume:
            continue
        if is_name and following.word == ".":  # the table or the schema, which go without saying
            resume = following.start + 1
        elif word in ("::", "AS"):
            if cast := _TYPE.match(sql, token.start + 2):
                pieces += [word, f"<{' '.join(cast[0].upper().split())}>"]
                resume = cast.end()
            elif word == "::" and pieces[-1].startswith("'") and (cast := _OWN_TYPE.match(sql, token.start)):
                resume = cast.end()  # the label of an enum needs no cast
            else:
                return None
        elif word in _KEYWORDS or word in marks or (token.kind == "mark" and token.word in _SYNONYMS):
            depth += (word in ("(", "[")) - (word in (")", "]"))
            pieces.append(word)
        elif is_name and following.word == "(":
            function = _SYNONYMS.get(token.value.upper(), token.value.upper())
            if function not in functions:
                return None
            pieces.append(function)
        elif pieces[-2:] == ["EXTRACT", "("] and token.value.upper() in _FIELDS:
            pieces.append(token.value.upper())
        elif word == "FROM" and pieces[-1] in ("DISTINCT", "BOTH", "LEADING", "TRAILING", *_FIELDS):
            pieces.append(word)
        elif (atom := _atom(token, columns, dialect)) and pieces[-1][:1] not in ("'", '"'):
            pieces.append(f"'{len(atoms)}'" if atom[0] != '"' else f'"{len(atoms)}"')
            atoms.append(atom)
        else:
            return None
        if depth < 0:
            return None
    outline = " ".join(pieces[1:])
    # A name in these places would be a function or a table.
    return None if depth or re.search(r"""['"] \(|IN ['"]""", outline) else outline


def _atom(token: Token, columns: Sequence[str], dialect: str) -> str | None:
    if token.kind in ("number", "text") or (token.kind == "blob" and dialect == "sqlite"):
        return token.text
    if token.kind not in ("word", "name"):
        return None
    alike = [name for name in columns if folded(name) == folded(token.value)]
    if alike:
        return quoted(token.value if token.value in alike else alike[0])
    is_text = dialect == "sqlite" and token.text.startswith('"')  # as SQLite takes a name that it cannot find
    return literal(token.value) if is_text else None
