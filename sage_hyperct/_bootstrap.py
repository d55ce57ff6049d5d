"""Start Sage before any of its modules is imported by name; out of order they fail circularly."""

from importlib import import_module

_ADVICE = (
    "sage_hyperct needs SageMath. Import it inside Sage, or install Sage into this environment: "
    'in a clone of the repository, pip install ".[passagemath]"'
)


def _start() -> None:
    for name in ("sage.all", "sage.all__sagemath_symbolics"):
        try:
            import_module(name)
        except ModuleNotFoundError as error:
            if error.name not in ("sage", name):
                raise
        else:
            return
    raise ImportError(_ADVICE)


_start()
