"""The kernel as machine code, by way of LLVM.

The kernel uses only whole numbers, reals and records, so its translation is short, and quick enough
to be made on every run. Numba takes over ten times as long for it, which a first run cannot afford.
"""
