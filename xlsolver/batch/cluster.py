"""Sends jobs to a Dask cluster. Each Dask worker solves in a Pool of its own, so a bad file cannot bring it down."""

import atexit
from functools import cache

from xlsolver.batch.job import Job, Product, failure
from xlsolver.batch.pool import Pool
from xlsolver.errors import ModelError

_PATIENCE = 15


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise ModelError('--scheduler needs Dask. In the xlsolver folder, run: pip install ".[cluster]"') from None
        try:
            self._client = Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError):
            raise ModelError(
                f"No Dask scheduler answers at {address}. Start `dask scheduler`, or mend the address."
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            self.close()
            raise ModelError(f"The scheduler at {address} has no worker. Start `dask worker {address}`.") from None
        self.threads = sum(self._client.nthreads().values())

    def solve(self, job: Job) -> Product:
        try:
            product: Product = self._client.submit(_solve_here, job, pure=False).result()
        except Exception as error:
            return failure(f"The cluster failed on it ({error!r}). Install this release of xlsolver on every worker.")
        return product

    def close(self) -> None:
        self._client.close()


@cache
def _pool() -> Pool:
    pool = Pool()
    atexit.register(pool.close)
    return pool


def _solve_here(job: Job) -> Product:
    return _pool().solve(job)
