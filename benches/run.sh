#!/usr/bin/env bash
# Reruns every comparison of docs/performance.md and docs/scaling.md, or those of the named scripts:
#
#   benches/run.sh [speed accuracy scaling slicings sources cluster slices worldtube gauge]
#
# Let nothing else run meanwhile. TMPDIR chooses the file system that the runs write to.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-dependencies.sh test
tools=target/benches
# The build that `cargo install` makes, and no other.
cargo install --quiet --locked --force --path . --root "$tools"
[[ -x $tools/python/bin/pip ]] || python3 -m venv "$tools/python"
"$tools/python/bin/pip" install --quiet --disable-pip-version-check -r benches/requirements.txt

(($#)) || set -- speed accuracy scaling slicings sources cluster slices worldtube gauge
for name in "$@"; do
    OPENBLAS_NUM_THREADS=1 "$tools/python/bin/python" "benches/$name.py" "$tools/bin/rwz"
done
