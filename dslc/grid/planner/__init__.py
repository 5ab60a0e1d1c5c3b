"""A local search for expansion plans of radial networks. docs/planner.md says how it works."""
