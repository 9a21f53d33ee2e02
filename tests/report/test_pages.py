import html
from dataclasses import replace

import polars as pl
import pytest

import graphalike as ga
from graphalike.evaluate.ranking.result import Entry, Ranking
from tests.evaluate.networks import office
from tests.report.browser import CHROMIUM, open_browser

NAME = '"><img src=x onerror=alert(1)>'
VALUE = "</svg><script>alert(1)</script>[red]{{ 7 * 7 }}\x1b[2J"


def with_markup(network):
    team = pl.col("team").replace("red", VALUE).alias(NAME)
    return replace(
        network,
        node_attributes=network.node_attributes.with_columns(team).drop("team"),
        edge_attributes=network.edge_attributes.rename({"channel": NAME}),
        provenance={"model": NAME},
    )


REAL = with_markup(office(size=200, directed=True))
RESULTS = {
    "comparison": lambda: ga.compare(REAL, *(with_markup(office(size=200, seed=seed)) for seed in (1, 2))),
    "network": lambda: ga.describe(REAL),
    "model": lambda: ga.describe(ga.fit(REAL, "er")),
    "ranking": lambda: Ranking(REAL, [Entry("er", reason=NAME)], [], seed=1),
    "test": lambda: ga.null_test(REAL, f"assortativity:{NAME}", "er", samples=9, seed=1),
}


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed; on Debian, apt-get install chromium")
    with open_browser(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


def test_the_browser_would_notice_a_request_and_an_error(browser, tmp_path):
    (tmp_path / "bad.html").write_text('<img src="missing.png"><script>undefined.x</script>')
    browser.visit(tmp_path / "bad.html")
    assert (len(browser.requests), bool(browser.complaints)) == (2, True)


@pytest.mark.parametrize("name", RESULTS)
def test_a_page_is_self_contained_shows_markup_as_text_and_fits_a_phone(browser, tmp_path, name):
    page = tmp_path / "report.html"
    RESULTS[name]().to_html(page)
    browser.visit(page, width=360)
    assert NAME in browser.evaluate("document.body.innerText")
    assert browser.evaluate("document.querySelectorAll('img, script').length") == 0
    assert browser.evaluate("document.documentElement.scrollWidth") <= 360
    assert (browser.requests, browser.complaints) == ([page.as_uri()], [])


def test_a_value_shows_as_text_in_charts(browser, tmp_path):
    RESULTS["comparison"]().to_html(tmp_path / "report.html")
    browser.visit(tmp_path / "report.html")
    labels = browser.evaluate("[...document.querySelectorAll('svg text')].map(text => text.textContent)")
    assert any(label.startswith("</svg><script>") for label in labels)


def test_a_notebook_gets_the_page_in_a_frame():
    comparison = RESULTS["comparison"]()
    frame = comparison._repr_html_()
    assert frame.count("<") == 2
    assert comparison.html().partition("<body>")[2] in html.unescape(frame)


def test_a_page_has_sections_only_for_what_the_data_has():
    plain = ga.Network(REAL.source, REAL.target, REAL.num_nodes)
    full, bare = ga.compare(REAL, REAL).html(), ga.compare(plain, plain).html()
    for key in ("attributes", "weights", "groups", "time"):
        assert (f'id="{key}"' in full, f'id="{key}"' in bare) == (True, False)
    assert "not anonymisation" in bare


def test_the_terminal_shows_markup_and_control_characters_as_text():
    shown = "".join(str(ga.describe(REAL)).split())
    assert "[red]" in shown
    assert "\x1b" not in shown
