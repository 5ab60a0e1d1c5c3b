"""A Jinja2 template and a model's sets, parameters and solution in; a page out."""
