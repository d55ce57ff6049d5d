"""Each row of the table, against the series itself as mpmath sums it."""

import mpmath
import pytest
from sage.all import QQ, SR, gamma, prod

from sage_hyperct.sums.series.table import TIERS

ROWS = [row for tier in TIERS for row in tier]
SAMPLES = [QQ(x) for x in ("17/7", "1/11", "3/13", "2/17")]
CONVERGENT = {
    "Gauss": "2/7 3/11 60/13",
    "Watson": "2/7 3/11 60/13",
    "Whipple": "2/7 40/11 30/13",
    "digamma": "2/7 60/13",
    "derivative of beta": "-16/7 3/11",
}


def real(number):
    return mpmath.mpf(int(QQ(number).numerator())) / int(QQ(number).denominator())


@pytest.mark.parametrize("row", ROWS, ids=[row.name for row in ROWS])
def test_row(row):
    parameters = [*map(QQ, CONVERGENT[row.name].split())] if row.name in CONVERGENT else SAMPLES
    parameters = parameters[: row.shape.__code__.co_argcount]
    upper, lower = ([*map(real, side)] for side in row.shape(*parameters))
    x = SR.symbol("x")
    # A symbol with a number put in later takes the formula of the other sign, and other branches.
    arguments = [(row.at, 0)] if row.at else [(QQ("2/5"), 0), (QQ("-2/5"), 0), (x, "-2/5"), (-(x**2), "-3/5")]
    for z, at in arguments:
        try:
            value = row.value(SR(z), *map(SR, parameters))
        except TypeError:
            value = None
        if value is None:
            assert "incomplete gamma" in row.name and not SR(z).variables()
            continue
        got = complex(SR(value).subs({x: QQ(at)}).n(80))
        assert got == pytest.approx(
            series(row, upper, lower, real(SR(z).subs({x: QQ(at)}))), rel=1e-4 if row.at == 1 else 1e-12
        )


def series(row, upper, lower, z):
    if z != 1:
        return complex(mpmath.hyper(upper, lower, z))
    total, term, length = 0.0, 1.0, 20000
    above, below = [*map(float, upper)], [*map(float, lower), 1.0]
    for k in range(length):
        total, term = total + term, term * prod(k + a for a in above) / prod(k + b for b in below)
    if row.logarithmic:
        scale = float(gamma(below[0]) / gamma(above[0]) / gamma(above[1]))
        return total - scale * float(mpmath.log(length))
    excess = sum(below) - sum(above) - 1
    return total + term * length / excess
