"""Print every table of docs/performance.md. Run it while the machine does nothing else."""

import os
import platform
from importlib.metadata import version

import loading
import scale
import speed
import startup
import theory

if __name__ == "__main__":
    names = ("epiperc", "numpy", "scipy", "numba", "pandas", "cynetdiff", "EoN", "epiworldpy")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    print(", ".join(f"{name} {version(name)}" for name in names))
    for part in (speed, startup, scale, theory):
        part.main()
    print("\n### Reading files\n")
    loading.main()
