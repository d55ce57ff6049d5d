# Every target sets up .venv with passagemath. With SAGE=sage it uses that Sage instead and installs nothing into it.

PYTHON ?= python3
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))

ifdef SAGE
# Recent Sage has no -python; there it names the Python of its environment.
RUN := $(shell $(SAGE) -python -c '' >/dev/null 2>&1 && echo '$(SAGE) -python' || $(SAGE) -c 'import sys; print(sys.executable)')
READY :=
export SAGE
export PYTHONPATH := $(PYTHONPATH):$(CURDIR)/build/tools
else
RUN := .venv/bin/python
READY := .venv/.ready
export PATH := $(CURDIR)/.venv/bin:$(PATH)
endif

# A tool that the chosen Sage lacks goes to build/tools.
need = $(RUN) -c "import $(1)" 2>/dev/null || $(RUN) -m pip install --quiet --target build/tools $(1)

.PHONY: kernel demo test lint doc bench install-check clean

# In place, and only when its sources have changed. Without a compiler this warns, and NumPy does the work.
kernel: $(READY)
	@$(RUN) setup.py --quiet build_ext --inplace || echo "the kernel was not built"

demo: kernel
	$(or $(SAGE),.venv/bin/sage) -c 'load("doc/demo.sage")'

test: kernel
	@$(call need,pytest)
	$(RUN) -m pytest $(ARGS)

doc: $(READY)
	@$(call need,sphinx)
	@$(call need,furo)
	$(RUN) -m sphinx -W --keep-going -q -b html doc doc/_build/html

bench: kernel
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(RUN) -m tests.benchmarks $(ARGS)

lint: .venv/.ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy

install-check: .venv/.ready
	.ci/install-check $(ARGS)

.venv/.ready: setup.py
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --disable-pip-version-check --editable ".[passagemath,dev]"
	touch $@

clean:
	rm -rf build dist doc/_build *.egg-info sage_hyperct/relations/modular/*.so
