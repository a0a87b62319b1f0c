"""Results for a notebook: the reports' tables as DataFrames, their charts, and the map."""
