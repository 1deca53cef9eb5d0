@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto not_unpacked
"%~dp0python\python.exe" -I -B -m mulu %*
exit /b %ERRORLEVEL%

:not_unpacked
echo Unpack the whole zip first. See README.txt. 1>&2
exit /b 2
