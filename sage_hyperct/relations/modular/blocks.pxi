# Arithmetic on blocks: sixteen residues side by side, as four vectors. See portable.py for the residues.

from libc.string cimport memcpy, memset

cdef extern from "lanes.h" nogil:
    ctypedef double Lanes
    Lanes spread(double)
    bint uses_fma()

cdef enum:
    WIDTH = 16  # as steps of a range, Cython needs this and CHUNK spelled out
    BYTES = 128
    CHUNK = 64  # products that are added before a reduction

cdef struct Prime:
    double p, inverse

cdef inline Lanes reduced(Lanes x, Prime m) noexcept nogil:
    # Adding 3*2^51 rounds to an integer.
    return x - ((x * m.inverse + 6755399441055744.0) - 6755399441055744.0) * m.p

cdef inline void fill(Lanes *out, double x) noexcept nogil:
    cdef int l
    for l in range(4):
        out[l] = spread(x)

cdef inline void multiply(Lanes *out, Lanes *a, Lanes *b, Prime m) noexcept nogil:
    cdef int l
    for l in range(4):
        out[l] = reduced(a[l] * b[l], m)

cdef inline double squares(Lanes *a) noexcept nogil:
    """Return zero only for a block of zeros."""
    cdef Lanes s = a[0] * a[0] + a[1] * a[1] + a[2] * a[2] + a[3] * a[3]
    cdef double *parts = <double *>&s
    return (parts[0] + parts[1]) + (parts[2] + parts[3])

cdef inline bint has_zero(Lanes *a, Py_ssize_t count) noexcept nogil:
    cdef Lanes product = (a[0] * a[1]) * (a[2] * a[3])
    cdef double *parts = <double *>&product
    cdef Py_ssize_t l
    if (parts[0] * parts[1]) * (parts[2] * parts[3]):
        return False
    for l in range(min(count, WIDTH)):
        if (<double *>a)[l] == 0:
            return True
    return False

cdef inline void invert(Lanes *out, Lanes *a, Prime m) noexcept nogil:
    """By Fermat's theorem; zero stays zero."""
    cdef Lanes[4] square, result
    cdef int exponent = <int>m.p - 2
    memcpy(square, a, BYTES)
    fill(result, 1)
    while exponent:
        if exponent & 1:
            multiply(result, result, square, m)
        multiply(square, square, square, m)
        exponent >>= 1
    memcpy(out, result, BYTES)

cdef inline void dot(
    Lanes *out, bint adding, Lanes *a, Py_ssize_t *at_a, Lanes *b, Py_ssize_t *at_b, Py_ssize_t count, Prime m
) noexcept nogil:
    """Sum the products of the blocks at these offsets."""
    cdef Lanes[4] total
    cdef Py_ssize_t low = 0, j
    cdef int l
    for l in range(4):
        total[l] = out[l] if adding else spread(0)
    while low < count:
        for j in range(low, min(low + CHUNK, count)):
            for l in range(4):
                total[l] += a[at_a[j] + l] * b[at_b[j] + l]
        for l in range(4):
            total[l] = reduced(total[l], m)
        low += CHUNK
    for l in range(4):
        out[l] = total[l]

cdef inline void tile(
    Lanes *out, Lanes *carry, double *rows, Py_ssize_t stride, Py_ssize_t height, Lanes *table, Py_ssize_t count, Prime m
) noexcept nogil:
    """Replace three blocks by ``out*carry + sum(row[j]*table[j])``. Past ``height`` the last row is repeated."""
    cdef double *second = rows + stride * min(1, height - 1)
    cdef double *third = rows + stride * min(2, height - 1)
    cdef Lanes[12] total
    cdef Py_ssize_t j
    cdef int l
    for l in range(12):
        total[l] = out[l] * carry[l & 3]
    for j in range(count):
        for l in range(4):
            total[l] += table[4 * j + l] * rows[j]
            total[4 + l] += table[4 * j + l] * second[j]
            total[8 + l] += table[4 * j + l] * third[j]
    for l in range(12):
        out[l] = reduced(total[l], m)

cdef inline void powers(Lanes *table, Lanes *nodes, Py_ssize_t highest, Prime m) noexcept nogil:
    cdef Py_ssize_t j
    fill(table, 1)
    memcpy(table + 4, nodes, BYTES)
    for j in range(2, highest + 1):
        multiply(table + 4 * j, table + 4 * (j >> 1), table + 4 * (j - (j >> 1)), m)

cdef inline void three_values(
    Lanes *out, double *rows, Py_ssize_t stride, Py_ssize_t height, Py_ssize_t length, Lanes *table, Prime m
) noexcept nogil:
    """Evaluate three polynomials, by Horner's rule on their chunks."""
    cdef Py_ssize_t low = length - 1 - ((length - 1) & (CHUNK - 1))
    cdef Lanes *giant = table + 4 * CHUNK if low > 0 else table
    cdef int l
    for l in range(12):
        out[l] = spread(0)
    while low >= 0:
        tile(out, giant, rows + low, stride, height, table, min(CHUNK, length - low), m)
        low -= CHUNK
