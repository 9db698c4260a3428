"""Where the formulas come from."""

FILONENKO = "Filonenko, Tsygankov and Shvetsov, “Cavitation in centrifugal pumps”"
TEXTBOOK = "Fire hydraulics textbook, chapter VI, §31–33"
IAPWS = "IAPWS, for the saturated liquid"
