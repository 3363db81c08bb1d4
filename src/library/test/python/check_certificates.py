"""Prints what the checker of docs/bound.md proves for each case of a JSON file."""

import json
import os
import re
import sys
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its threads crawl beside other tests.
import numpy as np  # noqa: E402

page = (Path(__file__).parents[4] / "docs/bound.md").read_text("utf-8")
checker: dict[str, Any] = {"__name__": "checker"}
exec(re.findall(r"```python check_bound.py\n(.*?)```", page, re.S)[0], checker)


def tree_bound(x: Any, certificates: Any, sides: Any, shapes: Any) -> Any:
    ranks = {}
    for side, column in zip(sides, np.transpose(shapes), strict=True):
        ranks[frozenset(side)] = ranks[frozenset(range(x.ndim)) - set(side)] = column
    proven = [
        sum(t.take(ranks[frozenset(e)], mode="clip") for e, t in checker["capped_tails"](x, **c))
        for c in certificates
    ]
    return np.max(proven, axis=0).min() if proven else 0.0


for case in json.loads(Path(sys.argv[1]).read_text("utf-8")):
    x = np.load(case["tensor"]).astype(float)
    certificates = json.loads(case["fit"])["certificates"]
    if "shapes" in case:
        print(tree_bound(x, certificates, case["sides"], case["shapes"]))
    else:
        print(checker["tucker_bound"](x, certificates, case["budget"]))
