import gc
import json
import os
import shlex
from typing import NamedTuple

import pytest

from poeverlein.cli import run

# The workers, which start after this, fill the cores already.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Figures make millions of objects, and each full collection goes through all that is imported.
gc.set_threshold(50_000, 20, 20)


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(line, *more):
        status = run([*shlex.split(line), *map(str, more)])
        return Result(status, *capsys.readouterr())

    return call
