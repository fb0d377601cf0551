# Every target builds .venv on first use. Paths are relative, so the checkout's own path may hold spaces.
PYTHON ?= python3
CORES ?= all
CONFIG ?= quick
TARGETS ?=
RESULTS ?= results/reference/paper
FIGURES ?=
RUN := .venv/bin/python -m
STUDY := $(RUN) emgtensor study --cores $(CORES)

.PHONY: study paper original fingers confirm figures api test test-slow lint bench check accept

study: .venv/ready
	$(STUDY) -- $(TARGETS)

paper original fingers: .venv/ready
	$(STUDY) --config $@ -- $(TARGETS)

# Run the papers' methods and the controls on other people, and compare with config/predictions.csv.
confirm: .venv/ready
	$(STUDY) --config confirmation -- confirm
	@echo "Predicted and measured: results/confirmation/predictions.csv"

# Redraw a finished run's figures from its tables: all of them, or such as FIGURES=completion/fig7.
figures: .venv/ready
	$(RUN) emgtensor.study.redraw "$(RESULTS)" results/figures $(FIGURES)

# Write docs/api.md from the docstrings. A test fails when it is out of date.
api: .venv/ready
	.venv/bin/python docs/generate_api.py

test: .venv/ready
	$(RUN) pytest --numprocesses auto --dist loadgroup

test-slow: .venv/ready
	$(RUN) pytest -m slow

lint: .venv/ready
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) mypy --explicit-package-bases workflow/scripts
	$(RUN) snakefmt --check Snakefile workflow
	$(RUN) snakemake --lint

bench: .venv/ready
	$(RUN) benchmarks

# Compare results/$(CONFIG) with the accepted results, or make it the accepted results.
check: .venv/ready
	$(RUN) emgtensor.study.regression compare results/$(CONFIG) results/reference/$(CONFIG)

accept: .venv/ready
	$(RUN) emgtensor.study.regression accept results/$(CONFIG) results/reference/$(CONFIG)
ifeq ($(CONFIG),paper)
	{ sed '/^<!--/q' docs/findings.md; echo; cat results/paper/findings.md; } > results/paper/page.tmp
	mv results/paper/page.tmp docs/findings.md
	$(RUN) emgtensor.study.predict results/paper
endif

.venv/ready: requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(RUN) pip install --quiet --quiet --requirement requirements.txt --editable .
	$(RUN) compileall -q src
	touch $@
