"""A problem and its `search` hints in; an incumbent and a bound out. See docs/search.md."""
