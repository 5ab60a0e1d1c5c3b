"""Sets, keys, frames and linear forms, held in numpy arrays. Knows no language."""
