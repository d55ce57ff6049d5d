# Every target sets up .venv with passagemath. With SAGE=sage it uses that Sage instead and installs nothing into it.

PYTHON ?= python3
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))

ifdef SAGE
RUN := $(SAGE) -python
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

.PHONY: demo test lint doc bench install-check clean

demo: $(READY)
	$(or $(SAGE),.venv/bin/sage) -c 'load("doc/demo.sage")'

test: $(READY)
	@$(call need,pytest)
	$(RUN) -m pytest $(ARGS)

doc: $(READY)
	@$(call need,sphinx)
	@$(call need,furo)
	$(RUN) -m sphinx -W --keep-going -q -b html doc doc/_build/html

bench: $(READY)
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
	rm -rf build dist doc/_build *.egg-info
