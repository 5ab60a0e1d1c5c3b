"""The inner loop, in the subset of Python that runs both as it stands and compiled by numba."""
