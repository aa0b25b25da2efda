"""Sphinx's settings for the manual. scripts/docs builds it."""

import os

import l1qp

project = "l1qp"
release = l1qp.__version__
html_title = f"l1qp {release}"
html_theme = "furo"
html_show_copyright = False
extensions = ["breathe", "myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 3
default_role = "code"
smartquotes = False  # they would turn the flags' two hyphens into a dash
napoleon_use_ivar = True
autodoc_member_order = "bysource"
autodoc_mock_imports = ["torch"]
autodoc_typehints = "none"

breathe_projects = {"l1qp": os.environ["L1QP_DOXYGEN_XML"]}
breathe_default_project = "l1qp"
breathe_default_members = ("members", "undoc-members")
breathe_domain_by_extension = {"h": "c"}
breathe_show_include = False
# Each header opens the namespace again, and a C struct shares its name with its typedef.
suppress_warnings = ["duplicate_declaration.c", "duplicate_declaration.cpp"]
