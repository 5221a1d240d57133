"""Numbers and tables as text, HTML, CSV and LaTeX. Nothing here knows about cakes.

Every renderer escapes text, so a name stays a name wherever it is shown.
"""
