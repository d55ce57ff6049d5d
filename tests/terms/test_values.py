import pytest
from sage.all import SR, gamma

import sage_hyperct as ct
from sage_hyperct.terms.exact_values import Constants
from sage_hyperct.terms.fields import field_for
from sage_hyperct.terms.reader import read_products
from tests.helpers import k, n


def test_limits_are_taken_in_every_free_integer():
    m = SR.var("m")
    constants = Constants(field_for([n, m, k], []))
    products = read_products(constants.field, gamma(k - m) / gamma(-m) * gamma(k - n) / gamma(-n))
    values = [constants.expression(constants.total(constants.at(products, (5, 3, i), free=2))) for i in range(5)]
    assert values == [1, 15, 120, 360, 0]
    with pytest.raises(ct.UndefinedSumError):
        constants.at(products, (5, 3, 1))
