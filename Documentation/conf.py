# SPDX-License-Identifier: GPL-2.0
"""Sphinx's settings, for "make docs"."""

project = "pcmemu"
html_title = "The pcmemu manual"
highlight_language = "none"
nitpicky = True
# It would turn an option's two hyphens into a dash.
smartquotes = False
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
