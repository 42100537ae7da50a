"""Print the tables of docs/accuracy.md: `python -m benchmarks.accuracy [STUDY ...]`."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.accuracy import (
    alarms,
    case_studies,
    checks,
    events,
    guided,
    models,
    networks,
    real_events,
    regimes,
    walk_forward,
)
from tests import outside_data

# Each study and its number of seeds. The methods were developed on seeds below 1,000.
SIMULATED: dict[str, tuple[Callable[[range], None], int]] = {
    "like": (networks.like_table, 20),
    "paper": (networks.paper_table, 30),
    "harder": (networks.harder_table, 20),
    "criteria": (networks.criteria_table, 20),
    "alarms": (alarms.alarm_table, 200),
    "markets": (models.market_table, 10),
    "latent": (models.latent_table, 3),
    "auto": (models.auto_table, 20),
    "guided-shifts": (guided.shifts_table, 10),
    "weak-edges": (guided.weak_table, 20),
    "intervals": (guided.calibration_table, 20),
    "false-events": (partial(events.event_table, events.NULLS), 200),
    "events": (partial(events.event_table, events.POWER), 200),
    "recurring": (partial(events.event_table, events.RECURRING), 5),
    "other-tests": (partial(events.event_table, events.OTHER_TESTS), 50),
    "regimes": (regimes.simulated_table, 5),
    "false-regimes": (regimes.null_table, 20),
    "regime-scaling": (regimes.scaling_table, 1),
    "false-incidents": (checks.false_incidents_table, 40),
    "check-speed": (checks.speed_table, 1),
}
REAL: dict[str, Callable[[Path], None]] = {
    "forecast": walk_forward.forecast_table,
    "apple": case_studies.apple,
    "turn": case_studies.turn,
    "crash": case_studies.flash_crash,
    "sectors": models.sector_table,
    "drive": models.drive_table,
    "guided": guided.real_table,
    "labelled": real_events.labelled_table,
    "peers": partial(real_events.labelled_table, peers=True),
    "stories": real_events.stories,
    "real-regimes": regimes.real_table,
    "regime-peers": regimes.peer_table,
    "checks": checks.labelled_table,
    "planted": checks.planted_table,
}


def main() -> None:
    studies = [*SIMULATED, *REAL]
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"any of {', '.join(studies)}")
    parser.add_argument("--seeds", type=int, help="runs of each simulated problem")
    parser.add_argument("--first-seed", type=int, default=10_000)
    args = parser.parse_args()
    if unknown := set(args.studies) - set(studies):
        parser.error(f"no study is called {', '.join(sorted(unknown))}")

    for study in args.studies or studies:
        if study in SIMULATED:
            print_study, seeds = SIMULATED[study]
            print_study(range(args.first_seed, args.first_seed + (args.seeds or seeds)))
        elif outside_data.FOLDER.is_dir():
            REAL[study](outside_data.FOLDER)
        else:
            print(f"\nSkipped {study}: {outside_data.ABSENT}.")


if __name__ == "__main__":
    main()
