@echo off
setlocal DisableDelayedExpansion
title mulu
if not exist "%~dp0python\python.exe" goto not_unpacked
"%~dp0python\python.exe" -I -B -m mulu serve %* || pause
exit /b

:not_unpacked
echo Unpack the whole zip first, then open start.bat in the new folder. See README.txt.
pause
exit /b 2
