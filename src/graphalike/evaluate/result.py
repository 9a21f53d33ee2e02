"""What every result can do: be plain data, a web page, a table, or the output of a notebook cell."""

from abc import ABC, abstractmethod
from os import PathLike
from typing import Any, ClassVar

from graphalike.report.pages import framed, page, page_file
from graphalike.report.terminal import Block, plain_text


class Result(ABC):
    template: ClassVar[str]
    """Its page, in `report/templates`."""

    @abstractmethod
    def to_dict(self) -> Any:
        """Plain data: what the command prints with --json."""

    @abstractmethod
    def blocks(self) -> list[Block]:
        """What the command prints otherwise."""

    def html(self) -> str:
        """One self-contained page, which runs no script and fetches nothing."""
        return page(self.template, self)

    def to_html(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the page. `overwrite` replaces an earlier report, and never any other file."""
        with page_file(path, overwrite=overwrite) as write:
            write(self.html())

    def __str__(self) -> str:
        return plain_text(self.blocks())

    def _repr_html_(self) -> str:
        return framed(self.html())
