"""A compiler for AMPL-style optimisation models."""
