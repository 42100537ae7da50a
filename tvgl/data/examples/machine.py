"""A simulated milling machine that keeps coming back to four modes."""

import numpy as np
import pandas as pd

# Name: (standard deviation of its fluctuations, their lag-one autocorrelation, group).
SENSORS = {
    "Spindle speed (rpm)": (25.0, 0.6, "Spindle"),
    "Spindle current (A)": (0.4, 0.5, "Spindle"),
    "Feed rate (mm/min)": (12.0, 0.6, "Table"),
    "Cutting force (N)": (18.0, 0.4, "Table"),
    "Vibration (mm/s)": (0.15, 0.3, "Table"),
    "Coolant flow (L/min)": (0.3, 0.7, "Coolant"),
}
SPEED, CURRENT, FEED, FORCE, VIBRATION, COOLANT = range(6)
# Mode: its levels, and its ties as (cause, effect, correlation), each effect once and in order.
# Chatter has the levels and the swings of roughing, and differs in its network alone.
MODES = {
    "idle": ([600, 3, 60, 80, 0.7, 2], [(SPEED, CURRENT, 0.7)]),
    "roughing": ([2400, 14, 420, 620, 2.4, 11], [(FEED, FORCE, 0.8), (FORCE, CURRENT, 0.7)]),
    "finishing": ([4200, 7, 200, 190, 1.3, 8], [(SPEED, VIBRATION, 0.7), (FEED, FORCE, 0.5)]),
    "chatter": (
        [2400, 14, 420, 620, 2.4, 11],
        [(VIBRATION, FORCE, 0.9), (FORCE, SPEED, -0.85), (SPEED, CURRENT, -0.7)],
    ),
}
PARTS, CHATTERING = 8, (4, 6, 7)


def machine_modes(seed: int = 0) -> np.ndarray:
    """The true mode in each second."""
    random, visits = np.random.default_rng(seed), []
    for part in range(PARTS):
        visits += ["idle", "roughing", *["chatter"] * (part in CHATTERING), "finishing"]
    return np.repeat(visits, random.integers(80, 200, len(visits)))


def simulated_machine(seed: int = 0) -> pd.DataFrame:
    """Six sensors at 1 Hz while eight parts are cut. The tool chatters on three of them."""
    modes = machine_modes(seed)
    values = np.random.default_rng([seed, 1]).standard_normal((len(modes), len(SENSORS)))
    levels = np.empty_like(values)
    for mode, (level, ties) in MODES.items():
        own = modes == mode
        levels[own] = level
        for cause, effect, tie in ties:
            values[own, effect] *= (1 - tie**2) ** 0.5
            values[own, effect] += tie * values[own, cause]
    sizes, memory, groups = (np.array(each) for each in zip(*SENSORS.values(), strict=True))
    for row in range(1, len(values)):
        values[row] = memory * values[row - 1] + np.sqrt(1 - memory**2) * values[row]
    time = pd.Index(np.arange(len(modes), dtype=float), name="Time (s)")
    table = pd.DataFrame((levels + sizes * values).round(2), time, list(SENSORS))
    starts = np.flatnonzero((modes[1:] == "chatter") & (modes[:-1] != "chatter")) + 1
    table.attrs = {
        "simulated": True,
        "notes": [
            "Simulated. The truth: each of eight parts goes from idle to roughing to finishing, "
            f"and the tool starts to chatter at {', '.join(map(str, starts))} s."
        ],
        "groups": dict(zip(SENSORS, groups.tolist(), strict=True)),
        "defaults": {"window": "30s", "transform": "none"},
    }
    return table


def faulty_machine(seed: int = 1) -> pd.DataFrame:
    """Eight more parts, with a fault of one sensor and then one of the machine."""
    table, names = simulated_machine(seed), list(SENSORS)
    table.loc[900:1400, names[FORCE]] += 90
    # The pump weakens first. The tool then runs hot, and takes more to drive.
    table.loc[2400:2900, names[COOLANT]] -= 1.8
    table.loc[2420:2900, names[CURRENT]] += 2.2
    table.loc[2440:2900, names[VIBRATION]] += 0.8
    table.attrs["notes"] = [
        "Simulated. The truth: the force sensor reads 90 N too high from 900 to 1,400 s. From "
        "2,400 to 2,900 s the coolant pump is weak, and the current and the vibration follow."
    ]
    return table
