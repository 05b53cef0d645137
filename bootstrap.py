"""Set weldstress up in .venv, once, and run a command there. It needs nothing but Python.

    python3 bootstrap.py weldstress run cases/rib_to_deck_3d.toml
    python3 bootstrap.py pytest -n 2

gmsh's Linux wheel links to X11 and OpenGL libraries, even without a display. If they are
missing, they are installed with apt-get, through sudo unless you are root.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
HOME = Path(os.environ.get("WELDSTRESS_VENV", PROJECT / ".venv"))
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
LIBRARIES = ["libglu1-mesa", "libgl1", "libxcursor1", "libxft2", "libxinerama1", "libgomp1"]


def call(*command: "str | Path") -> None:
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        sys.exit(f"failed: {' '.join(map(str, command))}")


def install() -> None:
    stamp = HOME / "installed"
    digest = hashlib.sha256((PROJECT / "pyproject.toml").read_bytes() + bytes(PROJECT)).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {HOME}", file=sys.stderr)
    venv.create(HOME, with_pip=True)
    python = SCRIPTS / "python"
    call(python, "-m", "pip", "install", "--quiet", "--editable", f"{PROJECT}[test]")
    tried = subprocess.run([python, "-c", "import gmsh"], capture_output=True, check=False)
    if b"ModuleNotFoundError" in tried.stderr:
        print("pip has no gmsh for this machine: only what needs no mesh works.", file=sys.stderr)
    elif tried.returncode:
        root = os.name != "nt" and os.geteuid() == 0
        if not shutil.which("apt-get") or not (root or shutil.which("sudo")):
            sys.exit(f"gmsh needs these libraries (Debian's names): {' '.join(LIBRARIES)}")
        apt = ["apt-get", "-qq"] if root else ["sudo", "apt-get", "-qq"]
        print(f"Installing the libraries that gmsh needs: {' '.join(LIBRARIES)}", file=sys.stderr)
        call(*apt, "update")
        call(*apt, "install", "--yes", "--no-install-recommends", *LIBRARIES)
        call(python, "-c", "import gmsh")
    stamp.write_text(digest)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("weldstress needs Python 3.11 or later")
    install()
    if sys.argv[1:]:
        path = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
        command = [shutil.which(sys.argv[1], path=path) or sys.argv[1], *sys.argv[2:]]
        sys.exit(subprocess.run(command, env={**os.environ, "PATH": path}, check=False).returncode)


if __name__ == "__main__":
    main()
