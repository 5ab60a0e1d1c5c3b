"""A `solve` statement in; its `Result` out, with soft rows and proposers seen to."""
