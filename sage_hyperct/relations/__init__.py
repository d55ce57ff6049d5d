"""The first linear dependence among the shifts of a vector, exact and modular. Knows nothing of terms."""
