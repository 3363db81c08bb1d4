import subprocess
from pathlib import Path

import pytest

from coreshape import course


@pytest.fixture(scope="session")
def clone(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A fresh clone, in a path with spaces, with the changes that are not committed yet."""
    if not (course.ROOT / ".git").exists():
        pytest.skip("This is not a git checkout.")
    folder = tmp_path_factory.mktemp("my projects") / "core shape"
    subprocess.run(["git", "clone", "--quiet", course.ROOT.as_uri(), folder], check=True)
    changes = subprocess.check_output(["git", "diff", "--binary", "HEAD"], cwd=course.ROOT)
    if changes:
        subprocess.run(["git", "apply"], input=changes, cwd=folder, check=True)
    return folder
