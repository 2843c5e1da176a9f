"""Sphinx's settings, for `make docs`."""

import inspect

from docutils import nodes
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import stringify_annotation
from typer.testing import CliRunner

from radioactors.cli.app import COMMANDS, app

project = "radioactors"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
default_role = "literal"
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
html_theme = "pydata_sphinx_theme"
html_title = project
html_show_copyright = False
html_sidebars = {page: [] for page in ("index", "reference", "commands", "architecture")}


class Commands(SphinxDirective):
    """A section for each command, with what its ``--help`` prints."""

    def run(self):
        sections = []
        for name in COMMANDS:
            text = (
                CliRunner()
                .invoke(app, [name, "--help"], prog_name=project, terminal_width=80)
                .output
            )
            help_text = nodes.literal_block(text=text, language="text")
            sections.append(nodes.section("", nodes.title(text=name), help_text, ids=[name]))
        return sections


def add_types_of_options(sphinx, kind, name, function, options, lines):
    """Autodoc adds types under "Args", but not under "Keyword Args", where the options are."""
    if "Keyword Args:" in lines:
        parameters = inspect.signature(function).parameters
        for place in range(lines.index("Keyword Args:") + 1, len(lines)):
            option, _, text = lines[place].strip().partition(": ")
            if option not in parameters:
                break
            annotation = stringify_annotation(parameters[option].annotation, "smart")
            lines[place] = f"    {option} ({annotation}): {text}"


def setup(sphinx):
    sphinx.connect("autodoc-process-docstring", add_types_of_options, priority=400)
    sphinx.add_directive("commands", Commands)
