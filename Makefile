# Every target sets up what it needs in .venv. Choose the interpreter with PYTHON=python3.12.
PYTHON ?= python3
LOWEST ?= .venv-lowest
BIN := $(CURDIR)/.venv/bin
INSTALL := "$(BIN)/python" -m pip install --quiet -c constraints.txt
export PATH := $(BIN):$(PATH)
# glibc hands each large array back to the system, and a study then waits for fresh pages.
export MALLOC_TRIM_THRESHOLD_ := 1000000000
export MALLOC_MMAP_THRESHOLD_ := 1000000000

.PHONY: book lab test check lint refresh pdf bench faults wheel-check lower-bounds clean

# Two processes fill the cores, and further threads would only spin.
book test check pdf: export OPENBLAS_NUM_THREADS := 1

# Every kernel imports the package, so compile it once, even where Python saves no bytecode.
book: .venv/book-installed
	"$(BIN)/python" -m compileall -q cycloidlib
	"$(BIN)/jupyter-book" build . --all -W -n --keep-going

lab: .venv/book-installed
	"$(BIN)/jupyter" lab book/start/how-it-works.ipynb --ServerApp.root_dir=. $(LAB_FLAGS)

test: .venv/test-installed
	$(MAKE) -j 2 lint book
	"$(BIN)/pytest" -q -n 2 --dist loadscope --nbval --nbval-current-env book --ignore book/_ext
	"$(BIN)/pytest" -q -n 2 --dist worksteal

check: lint
	"$(BIN)/pytest" -q -n 2 --dist worksteal cycloidlib tests/test_project.py \
		$(addprefix tests/,geometry meshing mechanics reducer)

lint: .venv/test-installed
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

refresh: .venv/book-installed
	"$(BIN)/python" tools/refresh.py $(NOTEBOOKS)

pdf: .venv/test-installed
	"$(BIN)/jupyter-book" build . --all -W --builder singlehtml
	"$(BIN)/python" tools/print_pdf.py

# The peer's analysis modules need none of its GUI and CAD dependencies.
bench: .venv/test-installed book
	"$(BIN)/python" tests/benchmark/redraw.py
	-$(INSTALL) pydantic && $(INSTALL) --no-deps cycloidgen==8.0.0
	"$(BIN)/python" tests/benchmark/tolerance_study.py
	"$(BIN)/python" tests/benchmark/loaded_cycle.py
	"$(BIN)/python" tests/benchmark/sizing.py
	OPENBLAS_NUM_THREADS=1 "$(BIN)/python" tests/benchmark/convergence.py

faults: .venv/test-installed
	"$(BIN)/python" tools/plant_faults.py

wheel-check: .venv/book-installed
	"$(BIN)/python" tools/check_wheel.py

lower-bounds:
	$(PYTHON) tools/lower_bounds.py "$(LOWEST)"

clean:
	rm -rf _build build dist

.venv/book-installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	test -x "$(BIN)/python" || $(PYTHON) -m venv .venv
	$(INSTALL) -e ".[book]"
	touch $@

.venv/test-installed: .venv/book-installed
	$(INSTALL) -e ".[book,step,test]"
	touch $@
