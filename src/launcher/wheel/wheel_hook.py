"""Has Maven build the library when pip builds a wheel. CORESHAPE_NATIVES names another platform."""

import os
import re
import sys
import sysconfig
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Hook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # That is the checkout, which builds itself.
            return
        sys.path.insert(0, os.path.join(self.root, "src/launcher/main"))
        from coreshape import dist

        platform = os.environ.get("CORESHAPE_NATIVES")
        tag = dist.TAGS[platform] if platform else re.sub(r"\W", "_", sysconfig.get_platform())
        build_data.update(tag=f"py3-none-{tag}", pure_python=False)
        build_data["force_include"].update(dist.lay_out(platform))
        build_data["shared_data"]["src/launcher/wheel/kernel.json"] = (
            "share/jupyter/kernels/coreshape/kernel.json"
        )
