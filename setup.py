"""Packaging for sage_arith_min."""

import re
from pathlib import Path

from setuptools import find_packages, setup

HERE = Path(__file__).parent
VERSION = re.findall(r'__version__ = "(.+)"', (HERE / "sage_arith_min/__init__.py").read_text())[0]

setup(
    name="sage_arith_min",
    version=VERSION,
    description=(
        "Small models, descent and rational points for curves of genus one and Jacobians of "
        "genus 2, in SageMath"
    ),
    long_description=(HERE / "README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    license="GPL-2.0-or-later",
    packages=find_packages(include=["sage_arith_min*"]),
    package_data={"sage_arith_min": ["py.typed"]},
    python_requires=">=3.8",
    # Sage is an extra. As a requirement it would make pip try to compile Sage for everyone
    # whose Sage does not go by that name, or was not installed by pip.
    extras_require={
        "sagemath-standard": ["sagemath-standard>=9.5"],
        "passagemath": ["passagemath-standard"],
        "dask": ["dask[distributed]"],
        "test": ["pytest"],
    },
    entry_points={"console_scripts": ["sage_arith_min = sage_arith_min.text.cli:main"]},
    classifiers=[
        "Intended Audience :: Science/Research",
        "Programming Language :: Python :: 3",
        "Typing :: Typed",
        "Topic :: Scientific/Engineering :: Mathematics",
    ],
)
