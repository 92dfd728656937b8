PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
SITE := _build/html/.built
BUILD := $(BIN)/jupyter-book build --quiet --warningiserror --keep-going
SOURCES := _config.yml _toc.yml $(shell find chapters data lobsterlib -type f \
	-not -path '*/__pycache__/*' -not -path '*/.ipynb_checkpoints/*' \
	-not -path '*/reports/*' -not -name '* *')

.PHONY: book test test-install pdf lab refresh lint benchmark install clean

ifeq ($(SOLUTIONS),no)
book: $(INSTALLED)  ## Build the site from the students' copy, which holds no solutions
	rm -rf _build/student
	$(BIN)/python -m lobsterlib copy _build/student
	$(BUILD) _build/student
	@echo "The book without solutions is at _build/student/_build/html/index.html"
else
book: $(SITE)  ## Run every notebook and build the site
	@echo "The book is at _build/html/index.html"
endif

pdf: $(SITE)  ## Print the site to one PDF; needs Chrome or Chromium
	$(BIN)/python -m tools.pdf

test: $(SITE)  ## Unit tests, doctests, strict nbval and the browser tests
	$(BIN)/python -m pytest

test-install: $(INSTALLED)  ## Install from a wheel and from git, and build the students' copy
	$(BIN)/python -m pytest tests/test_install.py -m install

lab: $(INSTALLED)  ## Open the chapters in JupyterLab
	$(BIN)/jupyter lab chapters

refresh: $(INSTALLED)  ## Rerun the notebooks and store their outputs
	$(BIN)/python -m tools.refresh $(NOTEBOOKS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks

install: $(INSTALLED)

clean:
	rm -rf _build

$(INSTALLED): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

$(SITE): $(INSTALLED) $(SOURCES)
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	$(BUILD) .
	touch $@
