import pytest
from helpers import CURVE, audit


@pytest.fixture
def seasons(tmp_path):
    """Audits one inventory a year from 2024, each compared with those before it."""
    earlier = []

    def next_audit(*rows, config="", compare=True, **options):
        year = 2024 + len(earlier)
        (tmp_path / "audit.toml").write_text(config)
        done = audit(
            *rows,
            curves=CURVE,
            config=tmp_path / "audit.toml",
            date=f"{year}-01-01",
            previous=earlier if compare else [],
            **options,
        )
        earlier.extend(done.write(tmp_path / str(year), "json"))
        return done.to_dict()

    next_audit.files = earlier
    return next_audit
