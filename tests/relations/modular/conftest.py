import pytest

from sage_hyperct.relations.modular import portable, word_size


@pytest.fixture(params=["compiled", "portable"])
def kernel(request, monkeypatch):
    """Each kernel in turn, as the one in use."""
    chosen = portable if request.param == "portable" else pytest.importorskip(f"{portable.__package__}.compiled")
    monkeypatch.setattr(word_size, "kernel", chosen)
    return chosen
