"""A report as text, LaTeX, CSV, a page or images."""
