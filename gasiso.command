#!/bin/sh
# Opens the workbench on macOS and Linux. The first time, and after an update, it installs gasiso in this folder.
cd "$(dirname "$0")" || exit 1
for python in python3 python3.13 python3.12 python3.11; do
  if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    "$python" launch.py "$@" && exit
    printf 'Press Enter to close. '; read -r _; exit 1
  fi
done
printf 'gasiso needs Python 3.11 or later, from https://www.python.org/downloads/. Press Enter to close. '
read -r _
exit 1
