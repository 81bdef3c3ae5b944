#!/usr/bin/env bash
# Draws seeded problems of all kinds, and compares their stated errors with the true ones.
# Usage: scripts/sweep.sh [--count N] [--verbose] [NUMBER...]
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --quiet --release --locked
tools=target/sweep
[[ -x $tools/python/bin/pip ]] || python3 -m venv "$tools/python"
"$tools/python/bin/pip" install --quiet --disable-pip-version-check -r tests/python/sweep/requirements.txt
OPENBLAS_NUM_THREADS=1 "$tools/python/bin/python" -B tests/python/sweep/sweep.py target/release/rwz "$@"
