import csv
import io
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data that may not be shipped. CI must have it; elsewhere its tests skip."""
    folder = Path(os.environ.get("LARZEH_SHARED", Path(__file__).resolve().parents[2] / "shared"))
    if not (folder / "data").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the real data are not in {folder}; set LARZEH_SHARED")
    return folder


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        """The CSV on stdout, as dictionaries of text."""
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out.removeprefix("\ufeff"))))


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process: cli("gmm", model, path, "--csv")."""
    from larzeh.cli.main import execute

    def call(*arguments):
        capsys.readouterr()
        code = execute([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return call
