"""Reports: one document, written as HTML, Markdown and LaTeX."""
