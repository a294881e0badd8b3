# SPDX-License-Identifier: GPL-2.0
"""Sphinx's settings, for "make docs"."""
import os
import subprocess

from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

project = "pcmemu"
html_title = "The pcmemu manual"
highlight_language = "none"
# The theme's own style prints a command's output too faintly.
pygments_style = "sphinx"
nitpicky = True
# Most of the types in a prototype have no page.
nitpick_ignore_regex = [("c:.*", ".*")]
# It would turn an option's two hyphens into a dash.
smartquotes = False
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}


class KernelDoc(SphinxDirective):
    """Inserts the kernel-doc comments of a file, named from the top of the tree."""

    required_arguments = 1

    def run(self) -> list:
        script = [os.environ["KERNEL_DOC"], "-rst", "-Wall", "-Werror", self.arguments[0]]
        text = subprocess.run(script, cwd=os.path.dirname(self.env.srcdir), check=True,
                              stdout=subprocess.PIPE, text=True).stdout
        self.state_machine.insert_input(text.expandtabs().splitlines(), self.arguments[0])
        return []


def setup(app: Sphinx) -> None:
    app.add_directive("kernel-doc", KernelDoc)
