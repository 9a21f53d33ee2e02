"""A made-up shop's database, for the docs and the tests. No one in it is real.

python -m examples.shop shop.sqlite
"""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import polars as pl

from graphalike.columns.made_up import MadeUp
from graphalike.sampling.seeds import Seed

SCHEMA = """
CREATE TABLE categories (id INTEGER PRIMARY KEY, name VARCHAR(20) NOT NULL UNIQUE);
CREATE TABLE products (
    id INTEGER PRIMARY KEY,
    title VARCHAR(60) NOT NULL,
    category_id INTEGER NOT NULL REFERENCES categories (id),
    price NUMERIC(8, 2) NOT NULL CHECK (price > 0)
);
CREATE TABLE employees (
    id INTEGER PRIMARY KEY,
    name VARCHAR(40) NOT NULL,
    role VARCHAR(10) NOT NULL,
    region VARCHAR(10) NOT NULL,
    manager_id INTEGER REFERENCES employees (id)
);
CREATE TABLE customers (
    id INTEGER PRIMARY KEY,
    name VARCHAR(40) NOT NULL,
    email VARCHAR(60) NOT NULL UNIQUE,
    region VARCHAR(10) NOT NULL,
    signed_up DATE NOT NULL
);
CREATE TABLE orders (
    id INTEGER PRIMARY KEY,
    customer_id INTEGER NOT NULL REFERENCES customers (id),
    employee_id INTEGER REFERENCES employees (id),
    placed DATE NOT NULL,
    status VARCHAR(10) NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'shipped', 'returned'))
);
CREATE TABLE order_lines (
    order_id INTEGER NOT NULL REFERENCES orders (id),
    product_id INTEGER NOT NULL REFERENCES products (id),
    quantity INTEGER NOT NULL CHECK (quantity > 0),
    price NUMERIC(8, 2) NOT NULL,
    PRIMARY KEY (order_id, product_id)
);
CREATE INDEX orders_by_customer ON orders (customer_id, placed);
CREATE TRIGGER keep_shipped_orders BEFORE DELETE ON orders WHEN old.status = 'shipped'
BEGIN SELECT RAISE(ABORT, 'a shipped order stays'); END;
"""
CATEGORIES = {"books": 14, "games": 35, "garden": 28, "kitchen": 22, "music": 11, "sports": 48}  # usual price
REGIONS = {"north": 0.35, "south": 0.3, "east": 0.2, "west": 0.15}
PRODUCTS, EMPLOYEES = 150, 33
FIRST_DAY, DAYS, DAYS_OPEN = np.datetime64("2021-01-01"), 1460, 45
LIKING = 6
"""How much more a region buys from its favourite category."""


def shop(path, customers=500, seed=0):
    """Write a new SQLite file. Regions have their own tastes and staff, and early customers order more."""
    random, regions = np.random.default_rng(seed), np.array(list(REGIONS))

    def invented(column, count):
        made_up = MadeUp.learn(pl.Series(column, [], pl.String))
        return made_up.values(np.arange(count), count, Seed(seed))

    category = random.integers(len(CATEGORIES), size=PRODUCTS)
    price = (np.array(list(CATEGORIES.values()))[category] * random.lognormal(0, 0.4, PRODUCTS)).round()
    price = (price + 0.99).round(2)

    # One director, then a manager for each region, then the clerks, whose regions take turns.
    staff = np.arange(EMPLOYEES)
    office, rank = (staff - 1) % len(REGIONS), np.digitize(staff, [1, 1 + len(REGIONS)])
    manager = pl.Series(np.where(rank == 2, office + 2, 1)).scatter(0, None)

    region = random.choice(len(REGIONS), customers, p=list(REGIONS.values()))
    signed_up = np.sort(random.integers(DAYS, size=customers))
    buyer = np.repeat(np.arange(customers), random.geometric(1 / (1 + 5 * (1 - signed_up / DAYS))) - 1)
    placed = random.integers(signed_up[buyer], DAYS)
    buyer, placed = buyer[np.argsort(placed, kind="stable")], np.sort(placed)
    clerk = 2 + region[buyer] + len(REGIONS) * random.integers(1, EMPLOYEES // len(REGIONS), size=len(buyer))
    by_phone = random.random(len(buyer)) < 0.4
    closed = np.where(random.random(len(buyer)) < 0.07, "returned", "shipped")

    liked = np.where(category == np.arange(len(REGIONS))[:, None], LIKING, 1) * random.lognormal(
        0, 1, PRODUCTS
    )
    wishes = np.argsort(random.exponential(size=(len(buyer), PRODUCTS)) / liked[region[buyer]], axis=1)
    order, place = np.nonzero(np.arange(PRODUCTS) < random.geometric(0.42, len(buyer))[:, None])
    product = wishes[order, place]

    tables = {
        "categories": [list(CATEGORIES)],
        "products": [invented("title", PRODUCTS), category + 1, price],
        "employees": [
            invented("staff_name", EMPLOYEES),
            np.array(["director", "manager", "clerk"])[rank],
            regions[office],
            manager,
        ],
        "customers": [
            invented("full_name", customers),
            invented("email", customers),
            regions[region],
            (FIRST_DAY + signed_up).astype(str),
        ],
        "orders": [
            buyer + 1,
            pl.Series(clerk).set(pl.Series(~by_phone), None),
            (FIRST_DAY + placed).astype(str),
            np.where(placed >= DAYS - DAYS_OPEN, "open", closed),
        ],
        "order_lines": [
            order + 1,
            product + 1,
            random.geometric(np.where(price[product] < 20, 0.5, 0.85)),
            price[product],
        ],
    }
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(SCHEMA)
        for name, columns in tables.items():
            rows = pl.DataFrame([pl.Series(str(number), each) for number, each in enumerate(columns)])
            rows = rows if name == "order_lines" else rows.with_row_index(offset=1)
            database.executemany(
                f"INSERT INTO {name} VALUES ({', '.join('?' * rows.width)})", rows.iter_rows()
            )
    return path


if __name__ == "__main__":
    if len(sys.argv) != 2 or Path(sys.argv[1]).exists():
        sys.exit("Name a file that does not exist yet: python -m examples.shop shop.sqlite")
    shop(sys.argv[1])
    print(f"Wrote a synthetic example database to {sys.argv[1]}.")
