"""What both launchers do: install gasiso beside this file if that is still needed, and open the workbench."""

import os
import socket
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
USUAL_PORT = 8765


def install() -> None:
    """In place, so an update needs no more than its new dependencies."""
    installed = ENVIRONMENT / "installed-for.txt"
    wanted = f"{HERE}\n".encode() + (HERE / "pyproject.toml").read_bytes()
    if PYTHON.exists() and installed.exists() and installed.read_bytes() == wanted:
        return
    print("Installing gasiso. This takes a few minutes, once.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "--editable", HERE], check=True)
    installed.write_bytes(wanted)


def free_port() -> int:
    """0 lets the system choose."""
    with socket.socket() as probe, suppress(OSError):
        probe.bind(("127.0.0.1", USUAL_PORT))
        return USUAL_PORT
    return 0


def main() -> int:
    try:
        install()
    except (OSError, subprocess.CalledProcessError) as cause:
        print(
            f"gasiso could not be installed: {cause}\nIt needs the internet once, and a folder that you may write to."
        )
        return 1
    with suppress(KeyboardInterrupt):
        serve = [PYTHON, "-m", "pipeline", "serve", "--open", "--port", str(free_port()), *sys.argv[1:]]
        return subprocess.run(serve, cwd=HERE, check=False).returncode
    return 0


if __name__ == "__main__":
    sys.exit(main())
