@echo off
setlocal DisableDelayedExpansion
set "LAUNCHER=python"
py -3 -c "" >nul 2>nul && set "LAUNCHER=py -3"
%LAUNCHER% -c "" >nul 2>nul || goto no_python
%LAUNCHER% "%~dp0install.py" @PYTHONS@
set "STATUS=%ERRORLEVEL%"
pause
exit /b %STATUS%

:no_python
echo Python was not found. See README.txt.
start "" notepad "%~dp0README.txt"
pause
exit /b 1
