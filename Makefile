# Every target finds or installs a Sage. To choose one: make test SAGE=/path/to/sage
# The tests come in two tiers. To run one: make test TIER=quick, or TIER=slow
RUN = scripts/with-sage
TIER = all

ifeq ($(TIER),quick)
SELECT = -m "not slow"
else ifeq ($(TIER),slow)
SELECT = -m slow
else ifneq ($(TIER),all)
$(error TIER must be quick, slow or all, got '$(TIER)')
endif

.PHONY: demo test pytest doctest doc benchmark

demo:
	@$(RUN) python scripts/demo.py

# The doctests belong to the quick tier.
test: $(if $(filter slow,$(TIER)),,doctest) pytest

pytest:
	$(RUN) pytest -q $(SELECT)

doctest:
	$(RUN) doctest --nthreads 2 sage_arith_min

doc:
	$(RUN) sphinx -q -W --keep-going -c docs . build/html
	@echo "The manual is at build/html/docs/index.html"

benchmark:
	@OPENBLAS_NUM_THREADS=1 $(RUN) python benchmarks/run.py
