# SPDX-License-Identifier: GPL-3.0-or-later
"""What a table is made of.

A table is a function in a module of this package that takes a Bench and yields Rows. It is marked
@table or @benchmark, and the first line of its docstring is its title.
"""
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple, Optional

from lab import programs
from lab.programs import run


class Bench(NamedTuple):
    corpus: Path
    work: Path  # a temporary folder, shared by the tables of one run
    check: bool = False  # only the floors matter, so rows that have none may be left out

    @property
    def program(self) -> Path:
        return programs.program()

    @property
    def takes(self) -> list[Path]:
        return sorted(self.corpus.glob("takes/*.flac"))

    def new_folder(self, name: str) -> Path:
        (self.work / name).mkdir(parents=True, exist_ok=True)
        return self.work / name


class Row(NamedTuple):
    what: str
    figure: str
    target: str = ""  # what the project aims for
    holds: bool = True  # whether the figure is within its floor
    floor: str = ""  # the worst figure that --check accepts


def at_least(what: str, value: float, target: Optional[float] = None, floor: Optional[float] = None,
             form: str = "{:.3f}", remark: str = "") -> Row:
    """A figure that is better when higher. `form` formats all three numbers."""
    return _row(what, value, target, floor, form, remark, floor is None or value >= floor)


def at_most(what: str, value: float, target: Optional[float] = None, floor: Optional[float] = None,
            form: str = "{:.3f}", remark: str = "") -> Row:
    """A figure that is better when lower, so that its floor is the highest that --check accepts."""
    return _row(what, value, target, floor, form, remark, floor is None or value <= floor)


def _row(what: str, value: float, target: Optional[float], floor: Optional[float], form: str,
         remark: str, holds: bool) -> Row:
    def text(number: Optional[float]) -> str:
        return "" if number is None else form.format(number)

    return Row(what, text(value) + (f" ({remark})" if remark else ""), text(target), holds,
               text(floor))


Measurement = Callable[[Bench], Iterable[Row]]


class Table(NamedTuple):
    name: str  # MODULE.FUNCTION
    title: str
    measure: Measurement
    is_checked: bool


TABLES: list[Table] = []  # of the modules imported so far


def _register(measure: Measurement, is_checked: bool) -> Measurement:
    name = f"{measure.__module__.removeprefix('lab.measure.')}.{measure.__name__}"
    title = (measure.__doc__ or name).splitlines()[0].rstrip(".")
    TABLES.append(Table(name, title, measure, is_checked))
    return measure


def table(measure: Measurement) -> Measurement:
    """Marks a table that is the same on every machine. CI holds it to its floors."""
    return _register(measure, is_checked=True)


def benchmark(measure: Measurement) -> Measurement:
    """Marks a table of time or memory, or one too slow for CI: --check skips it unless named."""
    return _register(measure, is_checked=False)


def sox(*arguments: object) -> None:
    """Quietly, and with the same dither and noise each time."""
    run("sox", "-V1", "-R", *arguments)


def markdown(title: str, rows: list[Row]) -> str:
    """Without the columns that no row fills."""
    lines = [[title, "measured", "target", "floor"]]
    lines += [[row.what, row.figure + ("" if row.holds else " (FAILS)"), row.target, row.floor]
              for row in rows]
    columns = [index for index in range(4) if index < 2 or any(line[index] for line in lines[1:])]
    text = ["| " + " | ".join(line[index] for index in columns) + " |" for line in lines]
    return "\n".join([text[0], "|---" * len(columns) + "|", *text[1:]])
