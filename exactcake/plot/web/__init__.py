"""Pictures for a browser: saved pages, and the notebook widget. None of them needs matplotlib.

Python writes every picture as HTML and SVG. The scripts in ``static`` only swap one picture for
another, and report what the user does.
"""
