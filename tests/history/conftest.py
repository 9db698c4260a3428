import pytest
from helpers import CURVE, audit

# Those that these inventories can pass or fail. Most of an audit's time goes on the unchecked rest.
RULES = "PMP1,PMP302,PMP303,SUG1,MIN101"


@pytest.fixture
def seasons(tmp_path):
    """Audits one inventory a year from 2024, each compared with those before it."""
    earlier = []

    def next_audit(*rows, config="", compare=True, select=RULES, **options):
        year = 2024 + len(earlier)
        (tmp_path / "audit.toml").write_text(config)
        done = audit(
            *rows,
            curves=CURVE,
            config=tmp_path / "audit.toml",
            date=f"{year}-01-01",
            previous=earlier if compare else [],
            select=select,
            **options,
        )
        earlier.extend(done.write(tmp_path / str(year), "json"))
        return done.to_dict()

    next_audit.files = earlier
    return next_audit
