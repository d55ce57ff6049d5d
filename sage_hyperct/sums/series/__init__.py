"""
Evaluating series: whether they converge, and to what.

The *growth* of a term is its Stirling expansion in ``k``. A series is reduced modulo differences to known ones.
"""
