"""A radial network's data in; expansion plans out, by local search. See docs/planner.md."""
