"""The software and the processor, which together with the code and the seed decide the bits of a result."""

import os
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

NUMERICAL_PACKAGES = ("numpy", "scipy", "numba", "llvmlite", "moocore")


def _processor() -> str:
    try:
        cpuinfo = Path("/proc/cpuinfo").read_text()
    except OSError:  # only Linux has this file
        return platform.processor()
    first_core = cpuinfo.split("\n\n")[0]
    facts = {}
    for line in first_core.splitlines():
        key, _, value = line.partition(":")
        facts[key.strip()] = value.strip()
    return f"{facts.get('model name')}, family {facts.get('cpu family')}, model {facts.get('model')}"


def _system() -> str:
    words = [platform.system(), platform.machine(), *platform.libc_ver()]
    return " ".join(words).strip()


def _simd_features() -> str:
    """The vector instruction sets that NumPy can choose among and that this processor has."""
    from numpy._core._multiarray_umath import __cpu_dispatch__, __cpu_features__

    return " ".join(feature for feature in __cpu_dispatch__ if __cpu_features__[feature])


@cache
def environment() -> dict[str, str]:
    """The versions, system and processor of this process. Where these are equal, equal seeds give equal bits."""
    package_versions = {package: version(package) for package in NUMERICAL_PACKAGES}
    return {
        "python": platform.python_version(),
        **package_versions,
        "system": _system(),
        "processor": _processor(),
        "simd": _simd_features(),
        "numba_target": os.environ.get("NUMBA_CPU_NAME", "host"),
    }
