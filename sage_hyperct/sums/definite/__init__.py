"""
From a definite sum to its recurrence, its closed form or a proof, with the entry points.

A *call* holds the checked arguments. ``dispatch.py`` hands it to the plane, as a *problem*, or else to the lattice.
In the plane, the *core* of a segment is its part on which the telescoping identity is regular and is summed. What that
leaves at its ends are the *boundary terms*, the right side of the recurrence.
"""
