# The front door. CMake does the building; see CMakePresets.json.
PYTHON := /usr/bin/python3
JOBS ?= $(shell nproc)
# Tests spend much of their time waiting for a program, so there is one more worker than cores.
PYTEST = $(PYTHON) -m pytest -q --numprocesses $$(($(JOBS) + 1)) --dist loadfile

.NOTPARALLEL:
.PHONY: all demo test test-sanitizers lint bench clean build-with-tests

all:
	@tools/install-packages build
	cmake --preset release --log-level=WARNING
	cmake --build --preset release

demo:
	@test "$$(id -u)" = 0 || { echo "The demo needs root, to make its throw-away sandbox: sudo make demo" >&2; exit 1; }
	@tools/install-packages build demo
	@$(MAKE) --no-print-directory all
	@PYTHONPATH=tools $(PYTHON) -m demo

build-with-tests:
	@tools/install-packages build demo test
	cmake --preset release --log-level=WARNING -DGATEHOUSE_TESTS=ON
	cmake --build --preset release

lint: build-with-tests
	tools/lint --jobs $(JOBS)

test: lint
	$(PYTEST)
	cmake --preset sanitizers --log-level=WARNING
	cmake --build --preset sanitizers-without-tool
	GATEHOUSE_BUILD=build-sanitizers $(PYTEST) -k 'not linux-pam' tests/unit tests/library tests/compliance/library \
	    tests/compliance/modules/test_pam_unix_*.py tests/compliance/modules/test_pam_namespace_*.py

test-sanitizers:
	@tools/install-packages build demo test
	cmake --preset sanitizers --log-level=WARNING
	cmake --build --preset sanitizers
	GATEHOUSE_BUILD=build-sanitizers $(PYTEST) -k 'not linux-pam' \
	    tests/unit tests/compliance tests/library tests/pamctl tests/passwords tests/system

bench: build-with-tests
	@for benchmark in bench/*.py; do PYTHONPATH=tools $(PYTHON) $$benchmark || exit; done

clean:
	rm -rf build build-*
