"""A brief in; out, proposals from a proposer that runs in a process of its own."""
