"""Sphinx's settings. The sources lie in the root of the checkout, so that the README is a page."""

from sage_arith_min import __version__

project = "sage_arith_min"
release = __version__
html_show_copyright = False

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
root_doc = "docs/index"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**"]
myst_heading_anchors = 3
html_theme_options = {"page_width": "1280px", "sidebar_width": "260px", "body_max_width": "none"}

# As in Sage's own docstrings, text between single backquotes is mathematics.
default_role = "math"
mathjax3_config = mathjax4_config = {
    "tex": {"macros": {"QQ": r"\mathbf{Q}", "ZZ": r"\mathbf{Z}", "GF": [r"\mathbf{F}_{#1}", 1]}}
}

autodoc_typehints = "none"
autodoc_default_options = {"members": True, "inherited-members": "SageObject"}
