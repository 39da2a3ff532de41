"""What, besides code and seed, decides the bits of a result."""

import os
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

NUMERICAL_PACKAGES = ("numpy", "scipy", "numba", "llvmlite", "moocore")


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().split("\n\n")[0].splitlines()
    except OSError:
        return platform.processor()
    facts = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    return f"{facts.get('model name')}, family {facts.get('cpu family')}, model {facts.get('model')}"


@cache
def environment() -> dict[str, str]:
    """Equal seeds give equal bits wherever this is equal."""
    from numpy._core._multiarray_umath import __cpu_dispatch__, __cpu_features__

    return {
        "python": platform.python_version(),
        **{package: version(package) for package in NUMERICAL_PACKAGES},
        "system": " ".join([platform.system(), platform.machine(), *platform.libc_ver()]).strip(),
        "processor": _processor(),
        "simd": " ".join(feature for feature in __cpu_dispatch__ if __cpu_features__[feature]),
        "numba_target": os.environ.get("NUMBA_CPU_NAME", "host"),
    }
