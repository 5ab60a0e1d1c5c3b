"""The Python interface. Import its names from `dslc` itself."""
