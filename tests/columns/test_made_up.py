import ipaddress
import json
import sqlite3
import uuid
from contextlib import closing
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_series_equal

from graphalike.columns.made_up import MadeUp
from graphalike.columns.made_up.dealing import shuffled
from graphalike.models.storage.plain_data import from_data, to_data
from graphalike.network.schema import Column, Family
from graphalike.runtime.errors import GraphalikeError
from graphalike.sampling.seeds import Seed
from tests.shared_data import shared

RANDOM, N = Random(0), 60
WORD = "[A-Z][a-z]+"


def each(make):
    return [make(i) for i in range(N)]


def secret(i):
    return "Secret" + chr(97 + i % 26) + chr(97 + i // 26) + "q" * (i % 4)


TEXTS = {
    "first_name": (each(secret), WORD),
    "LastName": (each(lambda i: secret(i).upper()), "[A-Z]+"),
    "name": (each(lambda i: f"Ann {secret(i)}"), f"{WORD} {WORD}"),
    "username": (each(lambda i: f"secret{i}"), "[a-z_]+"),
    "company": (each(lambda i: f"{secret(i)} & Sons"), f"{WORD}( [A-Za-z]+)+"),
    "address": (each(lambda i: f"{i} Secret Avenue"), rf"\d+( {WORD})+"),
    "city": (each(secret), WORD),
    "notes": (each(lambda i: f"A secret {i}" + " and so on" * (i % 5) ** 2), rf"{WORD}( [a-z]+)*\."),
    "contact": (each(lambda i: f"ann.{secret(i).lower()}@secret.fr"), r"[a-z.]+@example\.(com|net|org)"),
    "site": (each(lambda i: f"https://secret.fr/page/{i}"), r"https://example\.(com|net|org)/[a-z-]+"),
    "host": (each(lambda i: f"8.8.{i}.4"), r"10(\.\d+){3}"),
    "host6": (each(lambda i: f"2a00:1450::{i}"), "2001:db8:[0-9a-f:]+"),
    "phone": (each(lambda i: f"+44 (20) 7946-{i:04}"), r"\+\d\d \(\d\d\) \d{4}-\d{4}"),
    "postcode": (each(lambda i: f"{chr(65 + i % 20)}{i // 20}B 1C2"), r"[A-Z]\d[A-Z] \d[A-Z]\d"),
    "ref": (each(lambda i: f"ORD-{i:06}"), r"ORD-\d{6}"),
    "token": (each(lambda i: f"cus_{RANDOM.randbytes(5).hex()}z"), "cus_[0-9a-z]{11}"),
    "digest": (each(lambda i: RANDOM.randbytes(20).hex()), "[0-9a-f]{40}"),
    "key": (each(lambda i: str(uuid.UUID(int=RANDOM.getrandbits(128)))), "[0-9a-f-]{14}4[0-9a-f-]{21}"),
    "day": (each(lambda i: str(date(2020, 5, 1) + timedelta(i))), r"2020-\d\d-\d\d"),
}
OTHERS = [
    pl.Series("id", range(1, N + 1), pl.Int32),
    pl.Series("card", each(lambda i: RANDOM.randrange(10**15, 10**16))),
    pl.Series("huge", each(lambda i: 2**64 - 1 - 999 * i), pl.UInt64),
    pl.Series("wide", each(lambda i: 10**30 + i * 10**20), pl.Int128),
    pl.Series("lat", each(lambda i: round(RANDOM.uniform(-80, 80), 4))),
    pl.Series("single", each(lambda i: RANDOM.uniform(0, 80)), pl.Float32),
    pl.Series("whole", [*map(float, range(N)), float("nan"), float("inf")]),
    pl.Series("exact", each(lambda i: Decimal(i) / 4), pl.Decimal(8, 2)),
    pl.Series("day", each(lambda i: date(2020, 5, 1) + timedelta(i))),
    pl.Series("at", each(lambda i: datetime(2020, 5, 1, 0, i)), pl.Datetime("ns", "Europe/Paris")),
    pl.Series("clock", each(lambda i: time(3, i))),
    pl.Series("span", each(timedelta)),
    pl.Series("blob", each(lambda i: RANDOM.randbytes(4 + 3 * i))),
    pl.Series("label", each(secret), pl.Categorical),
]
COLUMNS = [pl.Series(name, values) for name, (values, _) in TEXTS.items()] + OTHERS
every_column = pytest.mark.parametrize("real", COLUMNS, ids=lambda column: column.name)


def sample(real, count=None, seed=1, **options):
    count = len(real) if count is None else count
    return MadeUp.learn(real, **options).values(np.arange(count), count, Seed(seed))


def text(length, nullable=True):
    return Column("x", Family.TEXT, nullable, length)


@pytest.mark.parametrize("size", [1, 2, 17, 1000, 4096])
def test_a_shuffle_is_a_permutation(size):
    assert sorted(shuffled(np.arange(size), size, Seed(0))) == list(range(size))


@pytest.mark.parametrize("name", TEXTS)
def test_text_keeps_its_sort_and_length(name):
    real = pl.Series(name, TEXTS[name][0])
    made = sample(real, table="Customers")
    assert made.str.contains(f"^{TEXTS[name][1]}$").all(), made.to_list()
    if name not in ("host", "host6", "site"):
        assert made.str.len_chars().mean() == pytest.approx(real.str.len_chars().mean(), rel=0.05)


@every_column
def test_a_stored_column_has_no_real_value_and_gives_any_rows_alike(real):
    arrays = []
    stored = json.dumps(to_data(MadeUp.learn(real), arrays))
    assert "secret" not in stored.lower()
    made_up, rows = from_data(json.loads(stored), MadeUp, arrays), np.array([2999, 5, 5, 0, 1234], np.int32)
    whole = sample(real, 3000)
    assert (whole.name, whole.dtype, made_up.name) == (real.name, real.dtype, real.name)
    assert (whole.str.to_lowercase() if whole.dtype == pl.String else whole).drop_nulls().n_unique() == 3000
    assert_series_equal(made_up.values(rows, 3000, Seed(1)), whole.gather(rows))
    assert_series_equal(made_up.values(rows[:0], 3000, Seed(1)), real.clear())


@every_column
def test_empty_and_all_null_columns(real):
    assert_series_equal(sample(real.clear()), real.clear())
    assert sample(real.clear(), 20, unique=True).drop_nulls().n_unique() == 20
    assert_series_equal(sample(real.clear(4), 9), real.clear(9))


@pytest.mark.parametrize("name", ["first_name", "contact", "ref", "key", "host", "site"])
def test_billions_of_rows_need_no_memory(name):
    count = 5 * 10**9
    made = MadeUp.learn(pl.Series(name, TEXTS[name][0])).values(np.arange(count - 999, count), count, Seed(0))
    assert made.n_unique() == 999


def test_integers_are_serial_or_keep_their_digits():
    assert sample(pl.Series([4, 2, 9, 7]), 5).to_list() == [1, 2, 3, 4, 5]
    assert sample(pl.Series([0, 2, 1]), 4).to_list() == [0, 1, 2, 3]
    assert sample(pl.Series(range(10248, 10300)), 2).to_list() == [10000, 10001]
    assert sample(OTHERS[1]).is_between(10**15, 10**16 - 1).all()
    assert set(sample(OTHERS[1])).isdisjoint(sample(OTHERS[1], seed=2))


def test_addresses_parse():
    for name in ("host", "host6"):
        assert all(ipaddress.ip_address(value).is_private for value in sample(pl.Series(TEXTS[name][0])))


def test_nulls_blanks_and_repeats_keep_their_counts():
    real = pl.Series("city", [None] * 9 + [""] * 4 + ["Oslo"] * 20 + each(secret)[:7] * 3 + ["Lima", "Rome"])
    made = sample(real)
    assert sorted(made.unique_counts()) == sorted(real.unique_counts())
    assert (made.null_count(), (made == "").sum()) == (9, 4)
    assert sample(real, 100 * len(real)).n_unique() == 100 * 10 + 2
    assert sample(real, declared=text(9, nullable=False)).null_count() == 0
    assert sample(real, unique=True).drop_nulls().is_unique().all()


@pytest.mark.parametrize("name", [name for name in TEXTS if name != "day"])
@pytest.mark.parametrize("length", [3, 9, 17])
def test_the_declared_length_holds(name, length):
    made = sample(pl.Series(name, TEXTS[name][0]), 2000, declared=text(length))
    assert made.str.len_chars().max() <= length
    assert made.str.to_lowercase().n_unique() == 2000


def test_codes_widen_as_far_as_they_may():
    real = pl.Series("code", ["AB", "CD", "EF"])
    assert sample(real, 676, declared=text(2)).str.contains("^[A-Z]{2}$").all()
    assert sample(real, 1332, declared=text(2)).n_unique() == 1332
    assert sample(real, 1333).str.contains("^[A-Z]{3}$").all()
    assert sample(pl.concat([real, real]), 9000, declared=text(2)).n_unique() == 1332
    with pytest.raises(
        GraphalikeError, match=r"'code' of 'land' needs 1,333 .* room for 1,332.* smaller scale"
    ):
        sample(real, 1333, table="land", declared=text(2))


def test_integers_widen_as_far_as_they_may():
    for real, declared in [
        (pl.Series([1, 2, 3], dtype=pl.Int16), None),
        (pl.Series([1200, 5500, 9100]), Column("", Family.INTEGER, bits=16)),
    ]:
        made = sample(real, 32767, declared=declared)
        assert made.n_unique() == made.max() == 32767
        with pytest.raises(GraphalikeError, match="needs 40,000"):
            sample(real, 40000, declared=declared)
    money = Column("", Family.DECIMAL, precision=4, scale=2)
    assert sample(pl.Series([1.25, 7.5]), 9999, declared=money).max() == 99.99


def test_a_prefix_or_a_layout_that_few_have_is_not_kept():
    assert not sample(pl.Series([f"SMITH-{i}" for i in range(4)])).str.contains("SMITH").any()
    assert sample(pl.Series([*TEXTS["phone"][0], "0/1/2"])).str.starts_with("+").all()


def test_json_is_valid_and_of_the_same_sort():
    declared = Column("x", Family.JSON)
    assert sample(pl.Series(['{"a": 1}', '{"a": 2}']), declared=declared).to_list() == ["{}", "{}"]
    assert sample(pl.Series(["[1]", "[2]"]), declared=declared).to_list() == ["[]", "[]"]
    unique = sample(pl.Series(['{"a": 1}']), 50, declared=declared, unique=True)
    assert len({json.loads(value)["id"] for value in unique}) == 50


@pytest.mark.parametrize(
    ("real", "harmless"),
    [
        (pl.Series([[1], [2, 3]]), []),
        (pl.Series([[1, 2], [2, 3]], dtype=pl.Array(pl.Int8, 2)), [None, None]),
        (pl.Series([{"a": b"x"}, {"a": b"y"}]), {"a": None}),
        (pl.Series(["{1,2}", "{3}"]), "{}"),
    ],
)
def test_other_types_are_null_or_harmless(real, harmless):
    assert_series_equal(sample(real, declared=Column("", Family.OTHER, declared="other")), real.clear(2))
    made = sample(real, declared=Column("", Family.OTHER, nullable=False))
    assert (made.to_list(), made.dtype) == ([harmless] * 2, real.dtype)


def test_bits_stay_bits_and_an_undeclared_type_keeps_its_values():
    bits = sample(pl.Series(["0110", "1000"]), 16, declared=Column("", Family.OTHER))
    assert sorted(bits) == [f"{number:04b}" for number in range(16)]


def test_an_enum_becomes_text_since_its_type_lists_the_real_values():
    assert sample(pl.Series("name", each(secret), pl.Enum(each(secret)))).dtype == pl.String


def test_no_value_of_chinook_comes_back():
    names = {"Artist": ["Name"], "Track": ["Name", "Composer"]}
    names["Customer"] = ["FirstName", "LastName", "Email", "Phone", "Address", "Company"]
    with closing(
        sqlite3.connect(f"{shared('data/typed/chinook.sqlite').as_uri()}?mode=ro", uri=True)
    ) as database:
        for table, column in [(key, column) for key in names for column in names[key]]:
            real = pl.Series(
                column, [value for (value,) in database.execute(f"SELECT {column} FROM {table}")]
            )
            assert sample(real, table=table).n_unique() == real.n_unique()
            for scale in (1, 100 if len(real) < 1000 else 20):
                made = sample(real, scale * len(real), table=table).str.to_lowercase()
                assert not made.is_in(real.str.to_lowercase().implode()).any()


def test_a_placeholder_of_punctuation_fills_its_rows():
    assert sample(pl.Series(["--"] * 5)).to_list() == ["--"] * 5


def test_an_empty_column_goes_by_its_name():
    for name, pattern in {"title": f"^{WORD}", "email": "@example", "uuid": "^.{36}$"}.items():
        assert sample(pl.Series(name, [], pl.String), 5).str.contains(pattern).all()
