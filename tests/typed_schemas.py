"""Small, seeded, awkward SQLite databases, and a check of a sample against its source in plain SQL.

`SCHEMAS[name](path)` writes one and returns the path. All but "orphans" obey their own constraints.
"""

import sqlite3
from contextlib import closing
from datetime import date, timedelta
from itertools import combinations, permutations, product
from pathlib import Path
from random import Random
from uuid import UUID

SCHEMAS = {}
COLOURS = ["red", "green", "blue"]


def schema(rows_of):
    """Register a function whose docstring is the SQL, and which gives each table's rows."""

    def build(path, seed=0):
        with closing(sqlite3.connect(path)) as database, database:
            database.executescript(rows_of.__doc__)
            for table, rows in rows_of(Random(seed)).items():
                database.executemany(
                    f"INSERT INTO {quoted(table)} VALUES ({', '.join('?' * len(rows[0]))})", rows
                )
        return path

    SCHEMAS[rows_of.__name__] = build
    return rows_of


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def ids(count):
    return range(1, count + 1)


def skewed(random, count):
    """An id, more often a low one."""
    return 1 + int(count * random.random() ** 2)


def day(number):
    return str(date(2022, 1, 1) + timedelta(number))


def coloured(random, count):
    return [(i, random.choice(COLOURS)) for i in ids(count)]


def numbered(rows):
    return [(i, *row) for i, row in enumerate(rows, 1)]


@schema
def chain(random):
    """
    CREATE TABLE level1 (id INTEGER PRIMARY KEY, day DATE NOT NULL);
    CREATE TABLE level2 (id INTEGER PRIMARY KEY, up INTEGER NOT NULL REFERENCES level1, day DATE NOT NULL);
    CREATE TABLE level3 (id INTEGER PRIMARY KEY, up INTEGER NOT NULL REFERENCES level2, day DATE NOT NULL);
    CREATE TABLE level4 (id INTEGER PRIMARY KEY, up INTEGER NOT NULL REFERENCES level3, day DATE NOT NULL);
    CREATE TABLE level5 (id INTEGER PRIMARY KEY, up INTEGER NOT NULL REFERENCES level4, day DATE NOT NULL);
    CREATE TABLE level6 (id INTEGER PRIMARY KEY, up INTEGER NOT NULL REFERENCES level5, day DATE NOT NULL);
    """
    days = [random.randrange(300) for _ in range(25)]
    tables = {"level1": numbered((day(each),) for each in days)}
    for level, count in enumerate([45, 70, 100, 140, 200], 2):
        parents = [*ids(len(days)), *(skewed(random, len(days)) for _ in range(count - len(days)))]
        days = [days[parent - 1] + random.randrange(40) for parent in parents]
        tables[f"level{level}"] = numbered(zip(parents, map(day, days), strict=True))
    return tables


@schema
def three_parents(random):
    """
    CREATE TABLE student (id INTEGER PRIMARY KEY, house TEXT NOT NULL);
    CREATE TABLE course (id INTEGER PRIMARY KEY, room TEXT NOT NULL);
    CREATE TABLE tutor (id INTEGER PRIMARY KEY, gown TEXT NOT NULL);
    CREATE TABLE exam (
        id INTEGER PRIMARY KEY, student_id INTEGER NOT NULL REFERENCES student,
        course_id INTEGER NOT NULL REFERENCES course, tutor_id INTEGER NOT NULL REFERENCES tutor,
        score INTEGER NOT NULL, UNIQUE (student_id, course_id));
    """
    pairs = sorted({(skewed(random, 60), skewed(random, 20)) for _ in range(380)})
    return {
        "student": coloured(random, 60),
        "course": coloured(random, 20),
        "tutor": coloured(random, 15),
        "exam": numbered((*pair, skewed(random, 15), random.randrange(101)) for pair in pairs),
    }


@schema
def composite_key(random):
    """
    CREATE TABLE orders (id INTEGER PRIMARY KEY, label TEXT NOT NULL);
    CREATE TABLE line (
        order_id INTEGER NOT NULL REFERENCES orders, line_no INTEGER NOT NULL, quantity INTEGER NOT NULL,
        PRIMARY KEY (order_id, line_no));
    CREATE TABLE shipment (
        id INTEGER PRIMARY KEY, order_id INTEGER NOT NULL, line_no INTEGER NOT NULL, kilos REAL,
        FOREIGN KEY (order_id, line_no) REFERENCES line (order_id, line_no));
    """
    lines = [(order, number) for order in ids(70) for number in ids(skewed(random, 7))]
    return {
        "orders": coloured(random, 70),
        "line": [(*line, skewed(random, 9)) for line in lines],
        "shipment": numbered((*random.choice(lines), round(random.uniform(1, 30), 1)) for _ in range(220)),
    }


def tenant_rows(random):
    """Each tenant numbers its accounts, projects and tasks from 1."""
    tables = {"account": [], "project": [], "task": []}
    for tenant in ids(8):
        accounts, projects = random.randint(4, 14), random.randint(2, 8)
        tables["account"] += [(tenant, *row) for row in coloured(random, accounts)]
        tables["project"] += [(tenant, i, random.randrange(1000)) for i in ids(projects)]
        tables["task"] += [
            (tenant, i, skewed(random, projects), skewed(random, accounts), skewed(random, 40))
            for i in ids(4 * accounts)
        ]
    return tables


@schema
def tenants(random):
    """
    CREATE TABLE tenant (id INTEGER PRIMARY KEY, plan TEXT NOT NULL);
    CREATE TABLE account (
        tenant_id INTEGER NOT NULL REFERENCES tenant, id INTEGER NOT NULL, badge TEXT,
        PRIMARY KEY (tenant_id, id));
    CREATE TABLE project (
        tenant_id INTEGER NOT NULL REFERENCES tenant, id INTEGER NOT NULL, budget INTEGER,
        PRIMARY KEY (tenant_id, id));
    CREATE TABLE task (
        tenant_id INTEGER NOT NULL REFERENCES tenant, id INTEGER NOT NULL, project_id INTEGER NOT NULL,
        account_id INTEGER NOT NULL, hours INTEGER, PRIMARY KEY (tenant_id, id),
        FOREIGN KEY (tenant_id, project_id) REFERENCES project (tenant_id, id),
        FOREIGN KEY (tenant_id, account_id) REFERENCES account (tenant_id, id));
    """
    return {"tenant": coloured(random, 8), **tenant_rows(random)}


@schema
def tenants_without_table(random):
    """
    CREATE TABLE account (
        tenant_id INTEGER NOT NULL, id INTEGER NOT NULL, badge TEXT, PRIMARY KEY (tenant_id, id));
    CREATE TABLE project (
        tenant_id INTEGER NOT NULL, id INTEGER NOT NULL, budget INTEGER, PRIMARY KEY (tenant_id, id));
    CREATE TABLE task (
        tenant_id INTEGER NOT NULL, id INTEGER NOT NULL, project_id INTEGER NOT NULL,
        account_id INTEGER NOT NULL, hours INTEGER, PRIMARY KEY (tenant_id, id),
        FOREIGN KEY (tenant_id, project_id) REFERENCES project (tenant_id, id),
        FOREIGN KEY (tenant_id, account_id) REFERENCES account (tenant_id, id));
    """
    return tenant_rows(random)


@schema
def nullable_keys(random):
    """
    CREATE TABLE agent (id INTEGER PRIMARY KEY, desk TEXT);
    CREATE TABLE queue (id INTEGER PRIMARY KEY, flag TEXT);
    CREATE TABLE ticket (
        id INTEGER PRIMARY KEY, agent_id INTEGER REFERENCES agent ON DELETE SET NULL,
        queue_id INTEGER REFERENCES queue, never_set INTEGER REFERENCES agent, minutes INTEGER);
    """

    def perhaps(count, chance):
        return skewed(random, count) if random.random() < chance else None

    return {
        "agent": coloured(random, 40),
        "queue": coloured(random, 15),
        "ticket": [(i, perhaps(40, 0.7), perhaps(15, 0.3), None, perhaps(200, 0.9)) for i in ids(250)],
    }


@schema
def text_keys(random):
    """
    CREATE TABLE depot (code CHAR(3) PRIMARY KEY, door TEXT NOT NULL);
    CREATE TABLE member (id UUID PRIMARY KEY, email VARCHAR(40) NOT NULL UNIQUE, age INTEGER);
    CREATE TABLE parcel (
        ref VARCHAR(12) PRIMARY KEY, depot CHAR(3) NOT NULL REFERENCES depot (code),
        sender UUID NOT NULL REFERENCES member (id), notify VARCHAR(40) REFERENCES member (email));
    """
    codes = random.sample(["".join(letters) for letters in product("BDKMRX", repeat=3)], 20)
    members = [
        (str(UUID(int=random.getrandbits(128), version=4)), f"member{i}@real.invalid", random.randint(18, 80))
        for i in ids(80)
    ]
    return {
        "depot": [(code, random.choice(COLOURS)) for code in codes],
        "member": members,
        "parcel": [
            (
                f"PCL-{number}",
                random.choice(codes),
                members[skewed(random, 80) - 1][0],
                random.choice(members)[1],
            )
            for number in random.sample(range(10**6, 10**7), 240)
        ],
    }


@schema
def one_to_one(random):
    """
    CREATE TABLE person (id INTEGER PRIMARY KEY, eyes TEXT NOT NULL);
    CREATE TABLE profile (person_id INTEGER PRIMARY KEY REFERENCES person, height INTEGER NOT NULL);
    CREATE TABLE locker (id INTEGER PRIMARY KEY, person_id INTEGER NOT NULL UNIQUE REFERENCES person);
    CREATE TABLE photo (id INTEGER PRIMARY KEY, profile_id INTEGER NOT NULL REFERENCES profile (person_id));
    """
    with_profile = random.sample(ids(120), 80)
    return {
        "person": coloured(random, 120),
        "profile": [(person, random.randint(150, 200)) for person in with_profile],
        "locker": numbered((person,) for person in random.sample(ids(120), 120)),
        "photo": numbered((random.choice(with_profile),) for _ in range(150)),
    }


def tree_rows(random, above_the_root):
    return [(i, skewed(random, i - 1) if i > 1 else above_the_root, random.choice(COLOURS)) for i in ids(150)]


@schema
def tree(random):
    """CREATE TABLE folder (id INTEGER PRIMARY KEY, parent_id INTEGER REFERENCES folder, tag TEXT);"""
    return {"folder": tree_rows(random, None)}


@schema
def root_is_own_parent(random):
    """
    CREATE TABLE folder (id INTEGER PRIMARY KEY, parent_id INTEGER NOT NULL REFERENCES folder, tag TEXT);
    """
    return {"folder": tree_rows(random, 1)}


@schema
def follows(random):
    """
    CREATE TABLE account (id INTEGER PRIMARY KEY, badge TEXT NOT NULL);
    CREATE TABLE follows (
        follower INTEGER NOT NULL REFERENCES account, followed INTEGER NOT NULL REFERENCES account,
        since DATE, PRIMARY KEY (follower, followed), CHECK (follower <> followed));
    """
    pairs = {(random.randint(1, 80), skewed(random, 80)) for _ in range(300)}
    pairs |= {(b, a) for a, b in sorted(pairs) if random.random() < 0.3}
    return {
        "account": coloured(random, 80),
        "follows": [(a, b, day(random.randrange(700))) for a, b in sorted(pairs) if a != b],
    }


@schema
def prerequisites(random):
    """
    CREATE TABLE course (id INTEGER PRIMARY KEY, room TEXT NOT NULL);
    CREATE TABLE requires (
        course_id INTEGER NOT NULL REFERENCES course, first_id INTEGER NOT NULL REFERENCES course,
        PRIMARY KEY (course_id, first_id)) WITHOUT ROWID;
    """
    order = random.sample(ids(70), 70)  # acyclic, but not in the order of the ids
    return {"course": coloured(random, 70), "requires": random.sample(list(combinations(order, 2)), 180)}


@schema
def repeated_pairs(random):
    """
    CREATE TABLE listener (id INTEGER PRIMARY KEY, plan TEXT NOT NULL);
    CREATE TABLE song (id INTEGER PRIMARY KEY, sleeve TEXT NOT NULL);
    CREATE TABLE play (
        listener_id INTEGER NOT NULL REFERENCES listener, song_id INTEGER NOT NULL REFERENCES song,
        at DATETIME NOT NULL);
    """
    pairs = [(skewed(random, 40), skewed(random, 50)) for _ in range(150)]
    times = (
        f"{day(random.randrange(90))} {random.randrange(24):02}:{random.randrange(60):02}:00"
        for _ in ids(400)
    )
    return {
        "listener": coloured(random, 40),
        "song": coloured(random, 50),
        "play": [(*random.choice(pairs), time) for time in times],
    }


@schema
def home_and_away(random):
    """
    CREATE TABLE team (id INTEGER PRIMARY KEY, shirt TEXT NOT NULL);
    CREATE TABLE game (
        id INTEGER PRIMARY KEY, home INTEGER NOT NULL REFERENCES team, away INTEGER NOT NULL REFERENCES team,
        day DATE NOT NULL, CHECK (home <> away));
    CREATE TABLE goal (id INTEGER PRIMARY KEY, game_id INTEGER NOT NULL REFERENCES game, minute INTEGER);
    """
    pairs = random.choices(list(permutations(ids(16), 2)), k=180)
    return {
        "team": coloured(random, 16),
        "game": numbered((*pair, day(random.randrange(300))) for pair in pairs),
        "goal": [(i, random.randint(1, 180), random.randint(1, 90)) for i in ids(350)],
    }


@schema
def cycle(random):
    """
    CREATE TABLE department (id INTEGER PRIMARY KEY, manager_id INTEGER REFERENCES employee, floor TEXT);
    CREATE TABLE employee (
        id INTEGER PRIMARY KEY, department_id INTEGER NOT NULL REFERENCES department, salary INTEGER);
    """
    return {  # employee i manages department i, and works there
        "department": [(i, i if i <= 18 else None, random.choice(COLOURS)) for i in ids(20)],
        "employee": [
            (i, i if i <= 20 else skewed(random, 20), 500 * random.randint(50, 150)) for i in ids(200)
        ],
    }


@schema
def empty_and_lone(random):
    """
    CREATE TABLE shop (id INTEGER PRIMARY KEY, sign TEXT NOT NULL);
    CREATE TABLE coupon (code VARCHAR(8) PRIMARY KEY, percent INTEGER NOT NULL);
    CREATE TABLE sale (
        id INTEGER PRIMARY KEY, shop_id INTEGER NOT NULL REFERENCES shop,
        coupon VARCHAR(8) REFERENCES coupon, amount REAL NOT NULL);
    CREATE TABLE refund (id INTEGER PRIMARY KEY, sale_id INTEGER NOT NULL REFERENCES sale, day DATE);
    CREATE TABLE redeemed (
        sale_id INTEGER NOT NULL REFERENCES sale, coupon VARCHAR(8) NOT NULL REFERENCES coupon,
        PRIMARY KEY (sale_id, coupon));
    CREATE TABLE unused (anything TEXT);
    CREATE TABLE log (level TEXT, millis INTEGER);
    CREATE TABLE lone (id INTEGER PRIMARY KEY, shade TEXT);
    """
    return {
        "shop": coloured(random, 1),
        "sale": [(i, 1, None, round(random.uniform(1, 90), 2)) for i in ids(90)],
        "log": [(random.choice(COLOURS), skewed(random, 20)) for _ in range(80)],
        "lone": coloured(random, 50),
    }


@schema
def no_foreign_key(random):
    """CREATE TABLE reading (id INTEGER PRIMARY KEY, sensor TEXT NOT NULL, degrees REAL);"""
    return {"reading": [(*row, round(random.gauss(20, 4), 1)) for row in coloured(random, 120)]}


@schema
def odd_names(random):
    """
    CREATE TABLE "order" ("select" INTEGER PRIMARY KEY, "group by" TEXT, "it's 100% :a ?" INTEGER);
    CREATE TABLE "../Größe/顧客" ("nº" INTEGER PRIMARY KEY, "a.b" TEXT, "^.*$" INTEGER);
    CREATE TABLE "say ""hi""; -- [x]" (
        id INTEGER PRIMARY KEY, "from" INTEGER NOT NULL REFERENCES "order" ("select"),
        source TEXT, target TEXT, time INTEGER, weight REAL);
    CREATE TABLE "main.a b" (
        target INTEGER NOT NULL REFERENCES "say ""hi""; -- [x]" (id),
        "the ""key"" <b>" INTEGER NOT NULL REFERENCES "../Größe/顧客" ("nº"),
        id TEXT, source INTEGER, weight INTEGER, time DATE, PRIMARY KEY (target, "the ""key"" <b>"));
    """
    values = ["it's", 'a "b"', 'x\'); DROP TABLE "order"; --', "naïve, 顧客", "=1+1", "back\\slash\nand line"]
    pairs = sorted({(skewed(random, 100), skewed(random, 40)) for _ in range(220)})
    return {
        "order": [(i, random.choice(values), random.randrange(100)) for i in ids(60)],
        "../Größe/顧客": [(*row, random.randrange(100)) for row in coloured(random, 40)],
        'say "hi"; -- [x]': [
            (i, skewed(random, 60), *random.choices(COLOURS, k=2), random.randrange(999), random.gauss(0, 1))
            for i in ids(100)
        ],
        "main.a b": [
            (
                *pair,
                random.choice(COLOURS),
                random.randrange(5),
                random.randrange(9),
                day(random.randrange(99)),
            )
            for pair in pairs
        ],
    }


@schema
def unique_days(random):
    """
    CREATE TABLE calendar (day DATE PRIMARY KEY, holiday BOOLEAN NOT NULL);
    CREATE TABLE meter (id INTEGER PRIMARY KEY, dial TEXT NOT NULL);
    CREATE TABLE reading (
        id INTEGER PRIMARY KEY, meter_id INTEGER NOT NULL REFERENCES meter, day DATE NOT NULL,
        units INTEGER NOT NULL, UNIQUE (meter_id, day));
    CREATE TABLE visit (id INTEGER PRIMARY KEY, day DATE NOT NULL REFERENCES calendar, minutes INTEGER);
    """
    days = [
        (meter, day(each)) for meter in ids(20) for each in random.sample(range(30), random.randint(3, 27))
    ]
    return {
        "calendar": [(day(each), each % 7 < 2) for each in range(60)],
        "meter": coloured(random, 20),
        "reading": numbered((*each, random.randrange(500)) for each in days),
        "visit": [(i, day(random.randrange(60)), random.randint(5, 90)) for i in ids(120)],
    }


@schema
def checks_and_types(random):
    """
    CREATE TABLE maker (
        id INTEGER PRIMARY KEY AUTOINCREMENT, code CHAR(4) NOT NULL UNIQUE CHECK (length(code) = 4));
    CREATE TABLE item (
        id INTEGER PRIMARY KEY, maker_id INTEGER NOT NULL REFERENCES maker ON DELETE CASCADE,
        state VARCHAR(5) NOT NULL DEFAULT 'red' CHECK (state IN ('red', 'green', 'blue')),
        cost DECIMAL(7, 2) NOT NULL CHECK (cost > 0), price DECIMAL(7, 2) NOT NULL,
        stars SMALLINT DEFAULT 3 CHECK (stars BETWEEN 1 AND 5), active BOOLEAN NOT NULL DEFAULT 1,
        picture BLOB, extras JSON CHECK (json_valid(extras)), opens TIME,
        added TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP, untyped,
        CONSTRAINT no_loss CHECK (price >= cost));
    CREATE INDEX item_by_state ON item (state, price DESC);
    CREATE VIEW active_item AS SELECT * FROM item WHERE active;
    CREATE TRIGGER touch AFTER UPDATE OF price ON item
    BEGIN UPDATE item SET active = 1 WHERE id = new.id; END;
    """

    def item(cents):
        return (
            *(skewed(random, 30), random.choice(COLOURS), cents / 100, (cents + random.randrange(900)) / 100),
            *(random.randint(1, 5), random.random() < 0.8),
            random.randbytes(random.randint(8, 40)) if random.random() < 0.7 else None,
            *(f'{{"size": {random.randrange(10**6)}}}', f"{random.randint(6, 11):02}:30:00"),
            *(f"{day(random.randrange(400))} 12:{random.randrange(60):02}:07", random.randrange(4)),
        )

    return {
        "maker": numbered((f"M{number}",) for number in random.sample(range(100, 1000), 30)),
        "item": numbered(item(random.randint(1, 9000)) for _ in range(200)),
    }


@schema
def orphans(random):
    """
    CREATE TABLE author (id INTEGER PRIMARY KEY, ink TEXT NOT NULL);
    CREATE TABLE tag (id INTEGER PRIMARY KEY, shade TEXT NOT NULL);
    CREATE TABLE post (
        id INTEGER PRIMARY KEY, author_id INTEGER NOT NULL REFERENCES author,
        editor_id INTEGER REFERENCES author, words INTEGER);
    CREATE TABLE tagged (
        post_id INTEGER NOT NULL REFERENCES post, tag_id INTEGER NOT NULL REFERENCES tag,
        PRIMARY KEY (post_id, tag_id));
    """
    pairs = sorted({(skewed(random, 150), skewed(random, 20)) for _ in range(200)})
    return {  # 7 posts lack their author, 5 their editor, and 3 links their tag
        "author": coloured(random, 40),
        "tag": coloured(random, 20),
        "post": [
            (
                i,
                900 if i <= 7 else skewed(random, 40),
                901 if i > 145 else skewed(random, 40),
                skewed(random, 900),
            )
            for i in ids(150)
        ],
        "tagged": [*pairs, (1, 77), (2, 77), (3, 78)],
    }


def problems(real_path, sample_path):
    """How a SQLite sample's tables, columns, types and keys are not its source's, and what it breaks."""
    with closing(opened(real_path)) as real, closing(opened(sample_path)) as sample:
        wanted, got = outline(real), outline(sample)
        found = [f"the table {table!r} is missing" for table in wanted if table not in got]
        found += [f"the table {table!r} is extra" for table in got if table not in wanted]
        for table in (table for table in wanted if table in got):
            found += [
                f"{table!r} has the {part} {got[table][part]}, not {expected}"
                for part, expected in wanted[table].items()
                if got[table][part] != expected
            ]
        try:
            broken = sample.execute(
                'SELECT "table", parent, count(*) FROM pragma_foreign_key_check GROUP BY 1, 2'
            )
            found += [f"{count} keys of {table!r} are not in {parent!r}" for table, parent, count in broken]
        except sqlite3.OperationalError as error:  # a key that refers to columns that are not unique
            found.append(str(error))
        return found + [line for (line,) in sample.execute("PRAGMA integrity_check") if line != "ok"]


def opened(path):
    """Not read-only, where SQLite would leave out the CHECK constraints, but still unable to write."""
    database = sqlite3.connect(f"{Path(path).resolve().as_uri()}?mode=rw", uri=True)
    database.execute("PRAGMA query_only = ON")
    return database


def outline(database):
    def ask(query, *values):
        return database.execute(query, values).fetchall()

    def names(query, *values):
        return tuple(name for (name,) in ask(query, *values))

    def primary_key(table):
        return names("SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk", table)

    def foreign_key(table, number, parent):
        pairs = ask(
            'SELECT "from", "to" FROM pragma_foreign_key_list(?) WHERE id = ? ORDER BY seq', table, number
        )
        columns, references = zip(*pairs, strict=True)
        return columns, parent, references if references[0] else primary_key(parent)

    def parts(table):
        columns = ask('SELECT name, type, "notnull" OR pk > 0 FROM pragma_table_xinfo(?)', table)
        keys = ask('SELECT DISTINCT id, "table" FROM pragma_foreign_key_list(?)', table)
        indexes = names('SELECT name FROM pragma_index_list(?) WHERE "unique"', table)
        unique = {names("SELECT name FROM pragma_index_info(?)", index) for index in indexes}
        return {
            "columns": [(name, "".join(kind.upper().split()), required) for name, kind, required in columns],
            "primary key": primary_key(table),
            "foreign keys": sorted(foreign_key(table, *key) for key in keys),
            "unique keys": sorted(unique - {primary_key(table)}, key=str),
        }

    tables = names("SELECT name FROM sqlite_master WHERE type = 'table'")
    return {
        table: parts(table) for table in tables if not table.lstrip("_").startswith(("sqlite_", "graphalike"))
    }
