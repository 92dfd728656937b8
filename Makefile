PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
SITE := _build/html/.built
SOURCES := _config.yml _toc.yml $(shell find chapters data lobsterlib -type f \
	-not -path '*/__pycache__/*' -not -path '*/.ipynb_checkpoints/*' \
	-not -path '*/reports/*' -not -name '* *')

.PHONY: book test lab refresh lint benchmark install clean

book: $(SITE)  ## Run every notebook and build the site
	@echo "The book is at _build/html/index.html"

test: $(SITE)  ## Unit tests, doctests, strict nbval and the browser tests
	$(BIN)/python -m pytest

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
	rm -rf _build
	$(BIN)/jupyter-book build . --quiet --warningiserror --keep-going
	touch $@
