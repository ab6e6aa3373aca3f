"""Runs an hcp command on the head of a cluster that `ray up` started:

    ray submit clusters/own-machines.yaml clusters/submit.py -- bench SUITE.toml --out DIR

Paths are the head's, relative to its home. Ray hands the arguments to a shell unquoted,
so quote one that holds a space twice: "'my suite.toml'".
"""

import os
import sys

os.environ.setdefault("RAY_ADDRESS", "auto")
os.execv(sys.executable, [sys.executable, "-m", "hcp", *sys.argv[1:]])
