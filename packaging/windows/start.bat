@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0env\Scripts\mulu.exe" goto not_installed
"%~dp0env\Scripts\python.exe" -I -m mulu serve %* || pause
exit /b

:not_installed
echo Run install.bat first.
pause
exit /b 2
