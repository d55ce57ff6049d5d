"""
Writing an answer as a symbolic expression, the way a textbook prints it.

An expression has to give the right value on plain substitution, so a pole of a formula is *guarded* with
``kronecker_delta``, and formulas for residue classes are *interlaced* with floors.
"""
