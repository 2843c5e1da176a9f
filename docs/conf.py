"""Sphinx's settings, for `make docs`."""

from docutils import nodes
from sphinx.util.docutils import SphinxDirective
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


class Commands(SphinxDirective):
    """A section for each command, with what its ``--help`` prints."""

    def run(self):
        sections = []
        for name in COMMANDS:
            text = (
                CliRunner()
                .invoke(app, [name, "--help"], prog_name=project, terminal_width=90)
                .output
            )
            help_text = nodes.literal_block(text=text, language="text")
            sections.append(nodes.section("", nodes.title(text=name), help_text, ids=[name]))
        return sections


def setup(sphinx):
    sphinx.add_directive("commands", Commands)
