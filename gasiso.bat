@echo off
rem Opens the workbench on Windows. The first time, and after an update, it installs gasiso in this folder.
cd /d "%~dp0"
set "PYTHON=py -3"
%PYTHON% --version >nul 2>nul || set "PYTHON=python"
%PYTHON% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>nul
if errorlevel 1 (
  echo gasiso needs Python 3.11 or later, from https://www.python.org/downloads/
  pause
  exit /b 1
)
%PYTHON% launch.py %* || pause
