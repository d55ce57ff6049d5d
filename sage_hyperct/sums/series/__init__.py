"""
Evaluating series: whether they converge, and to what.

The *growth* of a term is its Stirling expansion in ``k``. A series is reduced modulo differences to known ones. The
*finite part* of a divergent series is the constant term in the expansion of its partial sums.
"""
