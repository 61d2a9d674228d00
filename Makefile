# Every target finds or installs a Sage. To choose one: make test SAGE=/path/to/sage
RUN = scripts/with-sage

.PHONY: demo test pytest doctest

demo:
	@$(RUN) python scripts/demo.py

test: doctest pytest

pytest:
	$(RUN) pytest -q

doctest:
	$(RUN) doctest sage_arith_min
