"""Run the benchmark: make bench ARGS="classic chkl --only apery --limit 60 --save doc/benchmarks"."""

import argparse
import csv
import re
from pathlib import Path

from sage.all import binomial

import sage_hyperct as ct
from tests.benchmarks import peers
from tests.benchmarks.tables import Tables
from tests.helpers import a, j, k, n

NAMES = ["classic", "chkl", "reduce", "abramov_le", "trivariate", "growth", "executor", "sums", "certificates"]


def warm_up():
    """Load the modules that Sage imports lazily, on terms that no table has."""
    ct.telescoper(binomial(n, k) / (n + 2 * k + 7), n, k, method="modular")
    ct.definite_sum(binomial(n, k) * a**k * (k + 5), k, 0, n)
    ct.telescoper(1 / ((n + k + 9) * (k + j + 9)), n, (k, j))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(NAMES)}; by default all")
    parser.add_argument("--only", default="", help="a regular expression for the rows")
    parser.add_argument("--limit", type=float, default=20, help="seconds after which a peer is stopped")
    parser.add_argument("--save", type=Path, help="a folder that gets one CSV file for each table")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(NAMES):
        parser.error(f"no table is called {unknown.pop()}")
    warm_up()
    tables = Tables(peers.available(), options.limit, re.compile(options.only).search)
    for name in options.tables or NAMES:
        print(f"\n{name} (seconds; the papers' seconds are from other machines and instances)")
        rows = []
        for row in getattr(tables, name)():
            rows.append(row)
            cells = (f"{cell!s:>{max(len(title), 7)}}" for cell, title in zip(row[1:], rows[0][1:], strict=True))
            print(f"{row[0]:26}", *cells, sep="  ", flush=True)
        if options.save:
            with open(options.save / f"{name}.csv", "w", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)


main()
