"""Declarations in; the `Instance` out, whose sets, parameters, variables and rows keep values."""
