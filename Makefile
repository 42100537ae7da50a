PYTHON ?= python3

.PHONY: run test test-javascript benchmark

run test test-javascript benchmark:
	$(PYTHON) scripts/task.py $@
