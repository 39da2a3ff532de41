from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def oracle():
    """Values from the official competition code. They may not be redistributed, so they lie beside the clone."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "oracle"
    if not folder.is_dir():
        pytest.skip("the official reference data are not beside this clone, in ../shared/oracle")
    return folder
