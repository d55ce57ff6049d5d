/* What compiled.pyx cannot say in Cython: a vector of four doubles, and functions compiled once for each processor. */

#include <float.h>

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD != 0
#error "exact arithmetic in doubles needs every operation rounded to 53 bits"
#endif

/* Only what is inlined is compiled anew for each processor. */
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))

typedef double Lanes __attribute__((vector_size(32), aligned(8), may_alias));
#define spread(x) ((Lanes){1, 1, 1, 1} * (double)(x))

#if defined(__x86_64__) && defined(__GLIBC__)
#define CLONED __attribute__((target_clones("fma", "default")))
#define uses_fma() __builtin_cpu_supports("fma")
#else
#define CLONED
#define uses_fma() 0
#endif

CLONED static void evaluate_rows(void *);
CLONED static void interpolate_rows(void *);
CLONED static void fit_fractions(void *);
CLONED static void walk_lines(void *);
