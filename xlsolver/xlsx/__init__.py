"""The file host: reads .xlsx and .xlsm files, and writes them by patching only the parts that change."""
