"""The workbooks that `xlsolver new` writes for a plain cash plan."""
