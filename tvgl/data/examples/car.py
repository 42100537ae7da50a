"""A simulated drive: a driver model steering a single-track ("bicycle") vehicle model."""

import numpy as np
import pandas as pd

RATE = 10  # samples a second
DURATION = 60  # s
TURN = (27.0, 34.0)  # s
WHEELBASE = 2.7  # m
STEERING_RATIO = 15.0
UNDERSTEER = 0.003  # rad of road-wheel angle for each m/s² sideways
CRUISE, CORNERING = 12.5, 5.5  # m/s
FULL_GAS, FULL_BRAKE = 3.5, 8.0  # m/s²

# Name: (standard deviation of the sensor's noise, group).
SENSORS = {
    "Steering angle": (0.5, "Steering"),  # degrees, right is positive
    "Steering velocity": (2.0, "Steering"),  # degrees a second
    "Speed": (0.15, "Motion"),  # km/h
    "Brake pedal": (0.2, "Pedals"),  # %
    "Gas pedal": (0.5, "Pedals"),  # %
    "Forward acceleration": (0.08, "Motion"),  # m/s²
    "Lateral acceleration": (0.08, "Motion"),  # m/s²
    "Engine RPM": (15.0, "Engine"),
}


def simulated_drive(seed: int = 0) -> pd.DataFrame:
    """The paper's eight signals over a straight, a 90° right turn and another straight."""
    random = np.random.default_rng(seed)
    time = np.arange(DURATION * RATE) / RATE
    speed, forward, gas, brake = _drive(time, random)
    angle, lateral = _steer(time, speed, random)
    # Third gear, with a torque converter that slips under load.
    rpm = np.maximum(750, 135 * speed + 1_500 * _smoothed(gas, seconds=0.2))
    truth = [angle, np.gradient(angle, time), 3.6 * speed, 100 * brake, 100 * gas]
    values = np.column_stack([*truth, forward, lateral, rpm])
    values += random.normal(0, [noise for noise, _ in SENSORS.values()], values.shape)
    table = pd.DataFrame(values.round(3), pd.Index(time, name="Time (s)"), list(SENSORS))
    pedals = ["Brake pedal", "Gas pedal"]
    table[pedals] = table[pedals].clip(lower=0)
    table.attrs = {
        "simulated": True,
        "notes": [
            f"Simulated by a vehicle model. The turn lasts from {TURN[0]:g} to {TURN[1]:g} s."
        ],
        "groups": {name: group for name, (_, group) in SENSORS.items()},
        "defaults": {"window": "1s", "transform": "none", "penalty": "laplacian"},
    }
    return table


def _drive(time: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Speed, acceleration, gas and brake of a driver who slows for the corner."""
    start, end = TURN
    moments = [start - 4, start + 1.5, (start + end) / 2, end + 4]
    wanted = np.interp(time, moments, [CRUISE, CORNERING, CORNERING, CRUISE])
    unsteady_foot = 0.25 * _wobble(random, len(time), seconds=0.4)
    slope = 0.05 * _wobble(random, len(time), seconds=2)
    states, speed = [], CRUISE
    for target, foot, hill in zip(wanted, unsteady_foot, slope, strict=True):
        resistance = 0.35 + 0.0015 * speed**2
        demand = 0.9 * (target - speed) + resistance + foot
        gas = np.clip(demand / FULL_GAS, 0, 1)
        brake = np.clip(-demand / FULL_BRAKE, 0, 1)
        acceleration = FULL_GAS * gas - FULL_BRAKE * brake - resistance + hill
        states.append((speed, acceleration, gas, brake))
        speed += acceleration / RATE
    return np.array(states).T


def _steer(
    time: np.ndarray, speed: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Steering-wheel angle and sideways acceleration along a quarter turn."""
    start, end = TURN
    bend = np.sin(np.pi * np.clip((time - start) / (end - start), 0, 1)) ** 2
    curvature = bend * (np.pi / 2) / np.sum(bend * speed / RATE)
    curvature += 0.0004 * _wobble(random, len(time), seconds=0.5)  # keeping in lane
    lateral = speed**2 * curvature
    road_wheel = np.arctan(WHEELBASE * curvature) + UNDERSTEER * lateral
    return np.degrees(road_wheel) * STEERING_RATIO, lateral


def _wobble(random: np.random.Generator, samples: int, seconds: float) -> np.ndarray:
    """Smooth noise of unit variance."""
    noise = _smoothed(random.standard_normal(samples), seconds)
    return noise / noise.std()


def _smoothed(values: np.ndarray, seconds: float) -> np.ndarray:
    from scipy.ndimage import gaussian_filter1d  # slow to import, and seldom needed

    return gaussian_filter1d(values, seconds * RATE)
