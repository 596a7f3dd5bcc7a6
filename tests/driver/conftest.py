import pytest


@pytest.fixture
def isl976xx_readings(either_reading):
    """Every test of the drivers runs under both readings of each open question."""
    return either_reading
