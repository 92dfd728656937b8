PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
SITE := _build/html/.built
BUILD := $(BIN)/jupyter-book build --quiet --warningiserror --keep-going
PYTEST := -m pytest -n logical
# A test with a kernel or a browser often waits, and a spare worker fills the gaps.
CORES_AND_ONE = $(shell $(BIN)/python -c "import os; print(os.cpu_count() + 1)")
UNIT := not (browser or notebook or install or release or classroom)
LOWEST := _build/lowest
OLDEST_PYTHON ?= $(PYTHON)
TEST_TOOLS := pytest pytest-xdist nbval nbclient ephem hypothesis playwright python-pptx pyyaml

# Containers often set this, and then every kernel compiles the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book test test-quick test-release test-classroom test-lowest test-install pdf slides lab refresh lint benchmark install clean ALWAYS

ifeq ($(SOLUTIONS),no)
book: $(INSTALLED)  ## Build the site from the students' copy, which holds no solutions
	rm -rf _build/student
	$(BIN)/python -m lobsterlib copy --site _build/student
	$(BUILD) _build/student
	@echo "The book without solutions is at _build/student/_build/html/index.html"
else
book: $(SITE)  ## Run every notebook and build the site
	@echo "The book is at _build/html/index.html"
endif

pdf: $(SITE)  ## Print the site to one PDF; needs Chrome or Chromium
	$(BIN)/python -m lobsterbook.authoring.pdf

slides: $(INSTALLED)  ## Write a PowerPoint deck, and a zip of the figures, for each chapter
	$(BIN)/python -m lobsterlib slides _build/slides

test: $(SITE)  ## Unit tests, doctests, strict nbval and the browser tests
	$(BIN)/python -m pytest -n $(CORES_AND_ONE) --figures-drawn

test-quick: $(INSTALLED)  ## The unit tests and doctests alone
	$(BIN)/python $(PYTEST) lobsterlib tests -m "$(UNIT) and not chapters"

test-release: $(INSTALLED)  ## The released programs and notebooks, with today's library
	$(BIN)/python $(PYTEST) tests/release -m release

test-classroom: $(INSTALLED)  ## The guide to marking, followed for a class of 30
	$(BIN)/python -m pytest tests/lobsterbook/classroom -m classroom

test-lowest: $(INSTALLED)  ## The unit tests and one chapter, on the oldest packages allowed
	$(OLDEST_PYTHON) -m venv --clear $(LOWEST)
	$(BIN)/python -m lobsterbook.authoring.lowest > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile -r $(LOWEST)/pins.txt -e . $(TEST_TOOLS)
	$(LOWEST)/bin/python $(PYTEST) lobsterlib tests chapters/01-laysan -m "$(UNIT) or nbval" \
		--ignore lobsterlib/teaching/site --ignore tests/book \
		--ignore lobsterlib/teaching/classroom --ignore tests/lobsterbook/classroom

test-install: $(INSTALLED)  ## Install from a wheel and from git, and build the students' copy
	$(BIN)/python $(PYTEST) tests/book/test_install.py -m install

lab: $(INSTALLED)  ## Open the chapters in JupyterLab
	$(BIN)/jupyter lab chapters

refresh: $(INSTALLED)  ## Rerun the notebooks and store their outputs
	$(BIN)/python -m lobsterbook.authoring.refresh $(NOTEBOOKS)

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

# Checksums, rewritten only when they differ. Dates would miss a file that was removed, or
# replaced by an older one.
_build/settings.sum: SUMMED := _config.yml _toc.yml
_build/sources.sum: SUMMED := chapters data lobsterlib
_build/settings.sum _build/sources.sum: ALWAYS
	@mkdir -p _build
	@find $(SUMMED) -type f -not -path '*/__pycache__/*' -not -path '*/.ipynb_checkpoints/*' \
		-not -path '*/reports/*' -not -path '*/uploads/*' -exec cksum {} + | sort > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

# Pages that were dropped would linger, and Sphinx does not repeat a warning about a page that
# it has already read. Neither clearing touches the notebooks' cache.
$(SITE): $(INSTALLED) _build/settings.sum _build/sources.sum
	$(if $(filter _build/settings.sum,$?),rm -rf _build/html _build/.doctrees)
	$(BUILD) . || { rm -rf _build/.doctrees; exit 1; }
	touch $@
