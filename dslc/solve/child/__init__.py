"""What runs in a solver's own process: the only code that imports mip or highspy."""
