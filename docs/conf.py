"""The site: from the checkout's root, `sphinx-build -W -c docs . build/site`."""

import shutil

from sphinx.application import Sphinx

import poeverlein

project = "poeverlein"
release = poeverlein.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/reference/*.rst", "examples/*.ipynb"]
exclude_patterns = [".*", "build", "out"]
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300

default_role = "py:obj"
add_module_names = False
autodoc_default_options = {"members": True, "inherited-members": "tuple, BaseException"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_custom_sections = [("Attributes", "params_style")]  # which allows several names a line
napoleon_use_rtype = False
napoleon_preprocess_types = True

html_theme = "furo"
html_title = f"poeverlein {release}"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # a browser would not load them from a folder

CONTENTS = {
    "The paper": "docs/method examples/by_hand docs/findings docs/studies",
    "Using it": "examples/first_steps docs/commands docs/python docs/profiles docs/link docs/waves "
    "docs/scans docs/limits docs/performance",
    "Reference": "docs/reference/setups docs/reference/rays docs/reference/steps "
    "docs/reference/studies docs/reference/links docs/reference/paper docs/reference/curves "
    "docs/reference/figures docs/reference/errors",
    "The project": "docs/architecture CHANGELOG",
}


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """The sidebar is added to the README here, so that the README stays plain Markdown."""
    if page == root_doc:
        for caption, pages in CONTENTS.items():
            entries = pages.replace(" ", "\n")
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def add_front_page(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_front_page)
