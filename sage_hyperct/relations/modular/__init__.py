"""The first dependence by evaluation and interpolation modulo many primes."""
