"""A checked model to its mathematics, as LaTeX or as HTML with MathML. Needs no data."""
