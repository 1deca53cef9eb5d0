@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0wheels" goto not_unpacked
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

:not_unpacked
echo Unpack the whole zip first, then open install.bat in the new folder. See README.txt.
pause
exit /b 1
