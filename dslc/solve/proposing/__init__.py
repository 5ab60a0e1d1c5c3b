"""`search propose`: a proposer in a process of its own, and what the search makes of it."""
