# Every target finds or installs a Sage. To choose one: make test SAGE=/path/to/sage
RUN = scripts/with-sage

.PHONY: demo test pytest doctest benchmark

demo:
	@$(RUN) python scripts/demo.py

test: doctest pytest

pytest:
	$(RUN) pytest -q

doctest:
	$(RUN) doctest sage_arith_min

benchmark:
	@OPENBLAS_NUM_THREADS=1 $(RUN) python benchmarks/run.py
