PYTHON ?= python3

.PHONY: run test quick test-javascript benchmark

run test quick test-javascript benchmark:
	$(PYTHON) scripts/task.py $@
