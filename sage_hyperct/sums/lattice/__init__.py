"""
Sums over the integer points of polyhedra: several integers, several ranges, steps, harmonic and recursive factors.

Every such sum is *unfolded* into *pieces*. A piece is one hypergeometric term on a *region*, a polyhedron in which it
has no pole, with a map from the region to the integers of the sum; it stands for the sum over each fibre of that map.
Its *depth* is the dimension of a fibre. Telescoping replaces a piece by *slices* along its boundary, which are pieces
of lower dimension. A *wall* is a proper affine subspace of the integers, such as ``n = m + 1``.
"""
