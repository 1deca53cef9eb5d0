"""The systems that a bundle is made for, and what each takes from conda-forge's Python."""

from typing import NamedTuple

PYTHON = "3.11"
SHORT = PYTHON.replace(".", "")
GLIBC = 28
"""glibc 2.28 is that of the government desktops Kylin V10 and UOS 20."""


class System(NamedTuple):
    name: str
    conda: str
    wheel_platforms: tuple[str, ...]
    machine: str
    program: str
    """The interpreter, in conda's folder and in the bundle's alike."""
    standard_library: tuple[str, ...]
    libraries: tuple[str, ...]
    """Patterns for the shared libraries, of which a bundle takes those that something needs."""
    library_folder: str
    """Where the system's loader finds them."""
    pins: tuple[str, ...] = ()

    @property
    def is_windows(self) -> bool:
        return self.conda.startswith("win")

    @property
    def packages(self) -> str:
        return f"{self.standard_library[0]}/site-packages"

    @property
    def markers(self) -> dict[str, str]:
        return {
            "os_name": "nt" if self.is_windows else "posix",
            "sys_platform": "win32" if self.is_windows else "linux",
            "platform_system": "Windows" if self.is_windows else "Linux",
            "platform_machine": self.machine,
            "implementation_name": "cpython",
            "platform_python_implementation": "CPython",
            "python_version": PYTHON,
            "python_full_version": f"{PYTHON}.0",
        }


def _linux(conda: str, machine: str, *pins: str) -> System:
    platforms = (*(f"manylinux_2_{minor}_{machine}" for minor in range(GLIBC, 16, -1)), f"manylinux2014_{machine}")
    library = (f"lib/python{PYTHON}",)
    return System(f"linux-{machine}", conda, platforms, machine, "bin/python3", library, ("lib/*.so.*",), "lib", pins)


_WINDOWS = System(
    "windows", "win-64", ("win_amd64",), "AMD64", "python.exe", ("Lib", "DLLs"), ("Library/bin/*.dll", "*.dll"), "."
)
# For ARM, this build of SQLite does without ICU and a C++ library of its own, which are 60 MB together.
_ARM = _linux("linux-aarch64", "aarch64", "libsqlite=3.52.0=h022381a_0")
SYSTEMS = {each.name: each for each in (_WINDOWS, _linux("linux-64", "x86_64"), _ARM)}
