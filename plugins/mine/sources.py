"""Where the formulas come from."""

MALEEV = (
    "Maleev, Skorynin and Kudryavtsev, “The influence of solid particles in mine water on the "
    "process of cavitation in pumps”"
)
THOMAS = "Thomas's correlation for suspensions"
WILSON = "Wilson's limit of stationary deposit"
CAVE = "Cave's correlation"
