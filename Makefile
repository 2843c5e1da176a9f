PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal
SCENARIOS := backoff beeping_mis broadcast dormant_broadcasts early_stop energy fewest_labels jamming \
	label_bits lemmas lesson lossy_channel moving_nodes naming optimum rendezvous ring_election sinr \
	size_rounds testbed topology_rounds tradeoffs twins wake_up
RELEASE := d657534

.PHONY: demo test quick coverage lint docs bench figures

demo: .venv/installed  ## Size discovery and topology recognition on 900 nodes
	$(BIN)/radioactors run fast-sd grid:30x30
	$(BIN)/radioactors run toprec grid:30x30

test: .venv/installed-dev  ## Compiled first, since the tests start many interpreters
	$(BIN)/python -m compileall -q radioactors
	$(PYTEST)

quick: .venv/installed-dev  ## The tests that are not marked slow, in under a minute
	$(BIN)/python -m compileall -q radioactors
	$(PYTEST) -m "not slow"

coverage: .venv/installed-dev  ## The lines that no test reaches, also in build/coverage/index.html
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest -q -n auto --maxprocesses 4 --dist worksteal
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage html --quiet
	$(BIN)/coverage report

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter-execute docs/example.ipynb

bench: .venv/installed-dev .venv-peers/installed .venv-release/installed  ## All benchmarks, or ONLY="dense sparse"
	$(BIN)/python -m benchmarks $(ONLY)

figures: .venv/installed-dev  ## The plots and constants of docs/results.md
	for name in $(SCENARIOS); do \
		$(BIN)/python scenarios/$$name.py --full --output docs/figures || exit; \
	done

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@ .venv/installed

.venv-release/installed: Makefile
	$(PYTHON) -m venv --clear .venv-release
	.venv-release/bin/pip install --quiet --disable-pip-version-check simpy 'git+file://$(CURDIR)@$(RELEASE)'
	touch $@

# The peers pin old versions of NumPy and NetworkX, so they get an environment of their own.
.venv-peers/installed: benchmarks/peers/requirements.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
