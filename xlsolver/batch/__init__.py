"""Solves folders of workbooks, on all cores or on a Dask cluster."""
