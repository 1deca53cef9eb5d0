@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0env\Scripts\mulu.exe" goto not_installed
"%~dp0env\Scripts\python.exe" -I -m mulu %*
exit /b %ERRORLEVEL%

:not_installed
echo Run install.bat first. 1>&2
exit /b 2
