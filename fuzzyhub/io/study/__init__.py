"""Study files: a zip of one JSON document and plain arrays. `docs/studies.md` describes the format."""
