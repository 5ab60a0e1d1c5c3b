"""The inner loop, in the subset of Python that runs as it stands and that native/ compiles."""
