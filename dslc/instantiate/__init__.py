"""A checked tree and its data to a `Problem`. Each node is evaluated once, over a whole frame."""
