"""Self-contained HTML pages, filled in from the templates with everything escaped."""

import html
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from os import PathLike

import jinja2

from graphalike.io import check_file, replacing_file
from graphalike.io.storage.places import Place, head
from graphalike.report import diagram, figures, words
from graphalike.runtime.wording import counted
from graphalike.version import __version__

SIGNATURE = b'<meta name="generator" content="graphalike'


def page(template: str, result: object) -> str:
    """The template reads the result's attributes, and nothing else of it."""
    return re.sub(r"\n{2,}", "\n", _environment().get_template(template).render(result=result))


def framed(page: str) -> str:
    """For a notebook: a frame keeps the page's styles and the notebook's apart."""
    inner = html.escape(page.replace("<head>", '<head><base href="about:srcdoc">', 1))
    style = "width:100%;height:720px;border:0;resize:vertical"
    return f'<iframe title="graphalike report" sandbox style="{style}" srcdoc="{inner}"></iframe>'


@contextmanager
def page_file(path: str | PathLike[str], *, overwrite: bool) -> Iterator[Callable[[str], object]]:
    """Check the path at once, and yield the function that writes a page there."""
    check_file(path, overwrite=overwrite, is_ours=_is_report)

    def write(page: str) -> None:
        with replacing_file(path, overwrite=overwrite, is_ours=_is_report) as temporary:
            temporary.write_text(page, encoding="utf-8", errors="replace")

    yield write


def _is_report(file: Place) -> bool:
    return SIGNATURE in head(file, 1000)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("graphalike.report"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"number": words.number, "percent": words.percent}
    environment.tests["wide"] = lambda chart: len(getattr(chart, "tables", ())) > 1
    environment.globals |= {"words": words, "geometry": figures, "layout": diagram}
    environment.globals |= {"counted": counted, "version": __version__}
    return environment
