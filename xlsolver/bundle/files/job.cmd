@echo off
setlocal
title xlsolver
"%~dp0program\python.exe" -I -B -c "import xlsolver" >nul 2>nul
if not "%errorlevel%"=="0" goto stuck
"%~dp0program\python.exe" -I -B -m xlsolver.bundle {job} %*
exit /b %errorlevel%

:stuck
echo xlsolver could not start, and nothing was changed.
echo If this is still a zip file, right-click it and choose Extract All. Then try again in the new folder.
echo Otherwise ask IT to let this program run: "%~dp0program\python.exe"
if /i not "%~1"=="/silent" pause
exit /b 1
