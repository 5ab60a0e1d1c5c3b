"""A finished session in; `result.json` and the default `report.html` out."""
