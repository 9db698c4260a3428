"""A made-up station's register and log: `make_logs.py FOLDER PUMPS DAYS pump|time`.

Every third pump cavitates at night, when its tank runs low, and every fifth has a bad bearing.
All are throttled.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

_CURVE = pd.DataFrame({"model": "M", "speed [rpm]": 2950, "flow [m3/h]": np.arange(0, 160, 20)})
_CURVE["head [m]"] = 60 - 0.001 * _CURVE["flow [m3/h]"] ** 2
_CURVE["efficiency [%]"] = 75 * (1 - (1 - _CURVE["flow [m3/h]"] / 100) ** 2)
_CURVE["npsh_required [m]"] = [2.2, 2.2, 2.4, 2.7, 3.2, 4, 5.3, 7.2]
_REGISTER = {
    "model": "M",
    "speed [rpm]": 2950,
    "rated_speed [rpm]": 2950,
    "flow [m3/h]": 90,
    "suction_loss [m]": 0.8,
    "static_head [m]": 39,
    "system_loss [m]": 5,
    "motor_power [kW]": 30,
}
_DAYS_AT_ONCE = 30


def readings(pump: int, first_day: int, days: int) -> pd.DataFrame:
    rng = np.random.default_rng([pump, first_day])
    minutes = np.arange(first_day * 1440, (first_day + days) * 1440)
    night, count = np.cos(2 * np.pi * (minutes - 180) / 1440), len(minutes)
    runs = (minutes + 97 * pump) % 1440 >= 150
    flow = (90 - 10 * night + rng.normal(0, 3, count)) * runs
    efficiency = 0.75 * (1 - (1 - np.maximum(flow, 1) / 100) ** 2)
    power = 9.79 * flow / 3600 * (60 - 0.001 * flow**2) / efficiency / 0.92
    level = (-4.3 if pump % 3 == 0 else -1.5) - 1.5 * night + rng.normal(0, 0.1, count)
    temperature = 18 + 6 * np.sin(minutes / 83_000) + rng.normal(0, 0.2, count)
    vibration = ((5.4 if pump % 5 == 4 else 2.5) + rng.normal(0, 0.3, count)) * runs
    return pd.DataFrame(
        {
            "tag": f"P-{pump + 1}",
            "time": np.datetime64("2025-11-01T00:00:00") + minutes * 60,
            "flow [m3/h]": flow.round(2),
            "liquid_level [m]": level.round(2),
            "temperature [degC]": temperature.round(1),
            "input_power [kW]": (power * rng.normal(1, 0.01, count)).round(2),
            "vibration [mm/s]": vibration.round(2),
        }
    )


def main(folder: Path, pumps: int, days: int, order: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tags = [f"P-{pump + 1}" for pump in range(pumps)]
    pd.DataFrame({"tag": tags, **_REGISTER}).to_csv(folder / "pumps.csv", index=False)
    _CURVE.round(2).to_csv(folder / "curves.csv", index=False)
    spans = [(day, min(_DAYS_AT_ONCE, days - day)) for day in range(0, days, _DAYS_AT_ONCE)]
    if order == "pump":
        pieces = (readings(pump, *span) for pump in range(pumps) for span in spans)
    else:
        together = (pd.concat(readings(pump, *span) for pump in range(pumps)) for span in spans)
        pieces = (piece.sort_values("time", kind="stable") for piece in together)
    with (folder / "readings.csv").open("w", newline="") as file:
        for number, piece in enumerate(pieces):
            piece.to_csv(file, index=False, header=not number)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
