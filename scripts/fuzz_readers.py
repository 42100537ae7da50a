"""Feed the readers damaged files: the only outcomes allowed are a sound table and an InputError.

python -m scripts.fuzz_readers [ROUNDS] [SEED]
"""

import random
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

from scipy.io import savemat

import tvgl
from tests.data.reader import samples
from tests.data.reader.damage import damaged, sound

# Each of these starts a process, so they get one round in so many.
APART_EVERY = 100


def main(rounds: int = 20_000, seed: int = 0) -> int:
    own = samples.own_formats()
    apart = {kind: samples.can_log(kind) for kind in ("log", "asc", "blf", "mf4")}
    apart |= {version: samples.mdf(version) for version in ("3.30", "4.10")}
    apart |= {"tdms": samples.tdms(), "ulog": samples.ulog()}
    apart["mat"] = samples.written(savemat, {"log": {"t": [0, 1, 2], "a": [4, 2, 3]}})
    outcomes: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        (dbc := Path(folder, "bus.dbc")).write_text(samples.DBC)
        for number in range(seed * rounds, (seed + 1) * rounds):
            chance = random.Random(number)
            kind, content = chance.choice(list((own if number % APART_EVERY else apart).items()))
            (path := Path(folder, "file")).write_bytes(damaged(content, chance))
            try:
                with warnings.catch_warnings(action="error"):
                    sound(tvgl.read(path, dbc=dbc))
                outcomes["table"] += 1
            except tvgl.InputError:
                outcomes["refusal"] += 1
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)
                ours = [frame for frame in place if "tvgl" in Path(frame.filename).parts] or place
                fault = (
                    f"{type(error).__name__} at {Path(ours[-1].filename).name}:{ours[-1].lineno}"
                )
                if not outcomes[fault]:
                    print(f"Round {number}, {kind}: {fault}: {error}")
                outcomes[fault] += 1
    print(dict(outcomes))
    return int(bool(outcomes.keys() - {"table", "refusal"}))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
