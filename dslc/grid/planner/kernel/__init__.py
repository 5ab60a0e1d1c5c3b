"""A `State` in; a cheaper one out. In the subset of Python that native/ can also compile."""
