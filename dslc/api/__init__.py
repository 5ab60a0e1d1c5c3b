"""Models and Python values in; results as Python values out. Import its names from `dslc`."""
