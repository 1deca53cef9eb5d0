"""Installs mulu into the folder "env" from the wheels beside this file. The arguments are the Pythons they serve."""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).absolute().parent
PROBE = "import sys; sys.exit(sys.maxsize < 2**32 or '%d.%d' % sys.version_info[:2] not in sys.argv[1:])"


def succeeds(*command, quietly=False):
    try:
        return subprocess.call(list(map(str, command)), stderr=subprocess.DEVNULL if quietly else None) == 0
    except OSError:
        return False


def main(versions):
    launchers = [[sys.executable], *(["py", "-" + version] for version in reversed(versions))]
    python = next((each for each in launchers if succeeds(*each, "-c", PROBE, *versions, quietly=True)), None)
    if python is None:
        sys.exit("需要 64 位的 Python，版本为以下之一 / 64-bit Python is needed, one of: " + ", ".join(versions))
    environment = HERE / "env"
    installed = environment / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    offline = ["--isolated", "--disable-pip-version-check", "--no-index", "--find-links", HERE / "wheels"]
    if not (
        succeeds(*python, "-m", "venv", "--clear", environment)
        and succeeds(installed, "-I", "-m", "pip", "install", *offline, "mulu")
        and succeeds(installed, "-I", "-m", "mulu", "--version")
    ):
        sys.exit("安装失败，原因见上 / The installation failed, for the reason above.")
    print("安装完成，请双击 start.bat / Installed. Now open start.bat.")


if __name__ == "__main__":
    main(sys.argv[1:])
