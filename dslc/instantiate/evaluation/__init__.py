"""A checked expression and a frame in; a value, set or linear form for each row out."""
