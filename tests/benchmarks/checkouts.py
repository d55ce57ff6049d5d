"""Warm up the package, and time the same job with another checkout of it."""

import importlib
import sys
from pathlib import Path

from sage.all import I, binomial

from tests.benchmarks.measure import measure
from tests.helpers import a, j, k, n

THIS = Path(__file__).parents[2]
LIMIT = 60


def warm_up(package):
    """Load the modules that Sage imports lazily, on terms that no table has."""
    package.telescoper(binomial(n, k) / (n + 2 * k + 7), n, k, method="modular")
    package.telescoper(binomial(n, k) * (1 + I) ** k, n, k)
    package.definite_sum(binomial(n, k) * a**k * (k + 5), k, 0, n)
    package.telescoper(1 / ((n + k + 9) * (k + j + 9)), n, (k, j))


def measure_in(checkout, job, inspect):
    """In the fork that runs ``job(package)``, the checkout's package first takes the place of ours."""

    def replace():
        for name in [name for name in sys.modules if name.partition(".")[0] == "sage_hyperct"]:
            del sys.modules[name]
        sys.path.insert(0, str(checkout))
        package = importlib.import_module("sage_hyperct")
        assert package.__file__.startswith(str(checkout)), f"{checkout} has no sage_hyperct"
        warm_up(package)

    return measure(lambda: job(sys.modules["sage_hyperct"]), inspect, LIMIT, prepare=replace)
