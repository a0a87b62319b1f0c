import os
import subprocess
import sys

import pytest


@pytest.fixture
def python(tmp_path):
    """Runs a script in a process of its own, in an empty folder."""

    def run(script, *arguments, own_console=False, **environment):
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"} | environment
        command = [sys.executable, "-c", script, *map(str, arguments)]
        options = {"stdin": subprocess.DEVNULL, "capture_output": True, "encoding": "utf-8", "timeout": 300}
        if own_console:
            options |= {"start_new_session": True, "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0)}
        return subprocess.run(command, cwd=tmp_path, env=environment, **options)

    return run
