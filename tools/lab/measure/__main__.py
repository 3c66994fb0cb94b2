# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the tables that the docs quote, in Markdown."""
import argparse
import importlib
import pkgutil
import sys
import tempfile
import time
import traceback
from pathlib import Path

from lab.measure.table import TABLES, Bench, Table, markdown

MODULES = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])
           if not module.name.startswith("_")]


def tables_named(name: str) -> list[Table]:
    """One table for MODULE.FUNCTION, and all of a module's for MODULE."""
    module = name.partition(".")[0]
    if module in MODULES:
        importlib.import_module(f"lab.measure.{module}")
    return [table for table in TABLES if f"{table.name}.".startswith(f"{name}.")]


def print_table(table: Table, bench: Bench) -> bool:
    """Returns whether every row is within its floor."""
    start = time.monotonic()
    print(f"== {table.name}", flush=True)
    rows = list(table.measure(bench))
    if not rows:
        raise ValueError(f"{table.name} measured nothing")
    print(markdown(table.title, rows))
    print(f"({time.monotonic() - start:.0f} s)\n", flush=True)
    return all(row.holds for row in rows)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/measure", description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, metavar="CORPUS",
                        help="the folder that docs/internals/corpus.md describes")
    parser.add_argument("names", nargs="*", metavar="TABLE",
                        help="a table such as notes.takes or a group such as notes; all by default")
    parser.add_argument("--check", action="store_true",
                        help="leave out benchmarks, and fail if a figure is past its floor")
    parser.add_argument("--list", action="store_true", help="name the tables")
    options = parser.parse_intermixed_args()

    tables = []
    for name in options.names or MODULES:
        found = tables_named(name)
        if options.names and not found:
            parser.error(f"there is no table named {name}; --list names them")
        tables += [table for table in found
                   if table.is_checked or not options.check or table.name == name]
    if options.list:
        for table in tables:
            print(f"{table.name:28} {table.title}{'' if table.is_checked else ' (benchmark)'}")
        return 0
    if not options.corpus or not (options.corpus / "takes").is_dir():
        parser.error("CORPUS must be the folder that docs/internals/corpus.md describes")
    if not tables:
        parser.error("--check leaves out benchmarks, and nothing else was named")

    failed = []
    with tempfile.TemporaryDirectory(prefix="riffscribe-measure-") as work:
        bench = Bench(options.corpus.resolve(), Path(work), options.check)
        for table in tables:
            try:
                if not print_table(table, bench) and options.check:
                    failed.append(table.name)
            except Exception:  # the other tables are still worth having
                traceback.print_exc()
                failed.append(table.name)
    if failed:
        print(f"Failed: {' '.join(failed)}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
