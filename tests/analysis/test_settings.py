import inspect
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

import tvgl
from tvgl.analysis.settings import ABSENT, OPTIONS, Settings
from tvgl.parallel.long_work import LongWork

IN_EVERY_FILE = "window transform penalty lam beta refine criterion detrend lags"


def test_fit_takes_every_option_with_the_default_of_the_table():
    _, *parameters = inspect.signature(tvgl.fit).parameters.values()
    assert {p.name: p.default for p in parameters} == asdict(Settings()) | LongWork().keywords


def test_every_later_option_says_what_its_absence_means():
    assert OPTIONS.keys() - ABSENT.keys() == set(IN_EVERY_FILE.split())


def test_one_entry_adds_an_option_everywhere_and_old_files_and_addresses_survive_it(tmp_path):
    script = Path(__file__).with_name("with_a_new_option.py")
    subprocess.run([sys.executable, script, tmp_path], check=True)
    assert tvgl.load(tmp_path / "old.tvgl").settings.penalty == "l1"
    with pytest.raises(tvgl.InputError, match="newer TVGL, with the setting flavour"):
        tvgl.load(tmp_path / "new.tvgl")
