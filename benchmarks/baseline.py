"""The script that an engineer would write instead, for the NPSH margin only."""

import math
import sys

import pandas as pd
from chemicals.iapws import Psat_IAPWS, iapws92_rhol_sat
from chemicals.viscosity import mu_IAPWS
from fluids import friction_factor

pumps = pd.read_csv(sys.argv[1])
columns = [
    *("temperature [degC]", "tank_pressure [bar(a)]", "flow [m3/h]", "suction_diameter [mm]"),
    *("suction_length [m]", "suction_k", "liquid_level [m]", "npsh_required [m]"),
]
margins = []
for celsius, bar, flow, bore, length, k, level, npsh in pumps[columns].itertuples(index=False):
    kelvin, diameter = celsius + 273.15, bore / 1000
    density = iapws92_rhol_sat(kelvin)
    velocity = flow / 3600 / (math.pi * diameter**2 / 4)
    reynolds = density * velocity * diameter / mu_IAPWS(kelvin, density)
    friction = friction_factor(reynolds, 0.0002 / diameter)
    loss = (friction * length / diameter + k) * velocity**2 / (2 * 9.80665)
    available = (bar * 1e5 - Psat_IAPWS(kelvin)) / (density * 9.80665) + level - loss
    margins.append(available - max(1.1 * npsh, npsh + 0.6))
pumps["margin [m]"] = margins
pumps[pumps["margin [m]"] < 0].to_csv(sys.argv[2], index=False)
