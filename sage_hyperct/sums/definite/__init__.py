"""
From a definite sum to its recurrence, its closed form or a proof, with the entry points.

The *core* of a segment is its part on which the telescoping identity is regular and is summed. What that leaves at
its ends are the *boundary terms*, the right side of the recurrence.
"""
