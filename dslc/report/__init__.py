"""Renders Jinja2 templates with a model's sets, parameters and solution."""
