# What `make demo` runs.
from time import perf_counter

from sage_hyperct import *

n, k, j, a, b = var("n k j a b")


def show_case(title, compute):
    started = perf_counter()
    result = compute()
    print(f"\n== {title}  ({perf_counter() - started:.2f} s)\n{result}")


show_case("The minimal telescoper of Apery's summand", lambda: telescoper(binomial(n, k)^2*binomial(n + k, k)^2, n, k))
show_case("A telescoper with its certificate", lambda: creative_telescoping(binomial(n, k)^2, n, k))
show_case("A large one: the 14th power", lambda: creative_telescoping(binomial(n, k)^14, n, k))
show_case("Two summation variables", lambda: telescoper((n^2*j + 1)/((n + k)*(n + j)^2 + 1), n, (k, j)))
show_case("The recurrence of the Franel numbers", lambda: sum_recurrence(binomial(n, k)^3, n, (k, 0, n)))
show_case("Vandermonde's sum", lambda: definite_sum(binomial(a, k)*binomial(b, n - k), k, 0, n))
show_case(
    "Dixon's identity",
    lambda: prove_identity((-1)^k*binomial(2*n, k)^3, (-1)^n*factorial(3*n)/factorial(n)^3, n, (k, 0, 2*n)),
)
