"""The search around the solver that a model's `search` statements ask for. See docs/search.md."""
