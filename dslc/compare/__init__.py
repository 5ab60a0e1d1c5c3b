"""A model with variants and sweeps in; their runs, side by side in one summary, out."""
