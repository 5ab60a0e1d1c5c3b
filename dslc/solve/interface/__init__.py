"""What goes into a solve and comes out, and what passes to and from a solver process."""
