import subprocess
import sys
from pathlib import Path

import pytest
import sage.all
from sage.all import QQ, SR, ZZ, RealField, latex, lucas_number2, save

import sage_hyperct as ct
from sage_hyperct import storage
from sage_hyperct.functions import catalan_number, fibonacci, lucas
from tests.helpers import n

SAGES = [
    (fibonacci, sage.all.fibonacci),
    (lucas, lambda i: lucas_number2(abs(i), 1, -1) * (-1) ** (i % 2 if i < 0 else 0)),
    (catalan_number, sage.all.catalan_number),
]
ALL_THREE = fibonacci(2 * n) * lucas(n + 1) + catalan_number(n) ** 2


@pytest.mark.parametrize(("ours", "sages"), SAGES)
def test_values_at_integers_are_those_of_sage(ours, sages):
    for i in range(-5, 30):
        assert ours(i) == ours(ZZ(i)) == ours(QQ(i)) == ours(n).subs({n: i}) == sages(i)
        assert ours(n).subs({n: RealField(200)(i)}) == sages(i)
    assert ours(7).parent() is ZZ and ours(7, hold=True).operator() == ours


def test_numerical_values_between_the_integers_keep_the_recurrences():
    x = QQ((7, 3))
    for residue in (
        fibonacci(x + 2) - fibonacci(x + 1) - fibonacci(x),
        lucas(x) - fibonacci(x - 1) - fibonacci(x + 1),
        (x + 2) * catalan_number(x + 1) - (4 * x + 2) * catalan_number(x),
    ):
        assert abs(residue.n(200)) < 1e-50
    assert abs(catalan_number(3.000001) - 5) < 1e-4 and abs(fibonacci(5.000001) - 5) < 1e-4


def test_they_render_with_an_index():
    assert latex(fibonacci(n + 1)) == "F_{n + 1}" and latex(lucas(n) ** 2) == "L_{n}^{2}"


def test_they_go_to_sympy_and_back():
    sympy = pytest.importorskip("sympy")
    theirs, m = ALL_THREE._sympy_(), sympy.Symbol("n")
    assert theirs == sympy.fibonacci(2 * m) * sympy.lucas(m + 1) + sympy.catalan(m) ** 2
    assert SR(theirs).is_trivially_equal(ALL_THREE)


def test_they_survive_simplification():
    assert ALL_THREE.simplify_full().subs({n: 3}) == 8 * 7 + 25


def test_a_new_sage_opens_them(tmp_path):
    assert storage.decode(storage.encode(ALL_THREE)).is_trivially_equal(ALL_THREE)
    path = str(tmp_path / "answer.sobj")
    save(ALL_THREE, path)
    script = f"from sage.all import load; assert load({path!r}).subs(n=3) == 81"
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parent.parent)


def test_the_package_itself_does_not_shadow_sage():
    assert not {"fibonacci", "lucas", "catalan_number"} & set(ct.__all__)
