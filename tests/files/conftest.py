import shutil
from pathlib import Path

import pytest


@pytest.fixture
def answer(command, tmp_path):
    """Run a command among the files of inputs/, and give its JSON; with `refused`, its error."""
    shutil.copytree(Path(__file__).with_name("inputs"), tmp_path, dirs_exist_ok=True)

    def run(line, *more, text=None, refused=False):
        if text is not None:
            Path("f.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        outcome = command(*line.split(), *more, "--json")
        assert outcome.status == 2 * refused, outcome.err
        return outcome.json["error"] if refused else outcome.json

    return run
