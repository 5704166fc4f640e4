"""These tests install into the account that runs them, so they run only where .ci/windows has made one for them."""

import os

collect_ignore_glob = [] if os.environ.get("XLSOLVER_TEST_WINDOWS") else ["test_*.py"]
