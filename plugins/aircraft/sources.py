"""Where the formulas come from."""

GLAZKOV = (
    "Glazkov, Bashta, Romanenko and Sivashenko, “Cavitation calculation of the inlet lines of "
    "variable-delivery positive-displacement pumps”"
)
D341 = "After ASTM D341"
DARBY = "Darby's three-constant method"
