@"%~dp0python.exe" -I -m xlsolver %*
