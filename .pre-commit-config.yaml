# Local hooks only, so the checks are those of CI and need no download of their own.
repos:
  - repo: local
    hooks:
      - id: check
        name: ruff and mypy
        entry: python run.py check
        language: system
        types: [python]
        pass_filenames: false
