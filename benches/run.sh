#!/usr/bin/env bash
# Reruns every comparison of docs/performance.md, scaling.md and accuracy.md, or the named ones:
#
#   benches/run.sh [speed accuracy requested scaling slicings sources cluster slices worldtube gauge second_order]
#
# Let nothing else run meanwhile. TMPDIR chooses the file system that the runs write to.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-dependencies.sh test
tools=target/benches
# The build that `cargo install` makes, and no other.
cargo install --quiet --locked --force --path . --root "$tools"

(($#)) || set -- speed accuracy requested scaling slicings sources cluster slices worldtube gauge second_order
for name in "$@"; do
    # A script whose packages clash with the others' has requirements of its own.
    own=
    [[ ! -f benches/requirements-$name.txt ]] || own=-$name
    python=$tools/python$own
    [[ -x $python/bin/pip ]] || python3 -m venv "$python"
    "$python/bin/pip" install --quiet --disable-pip-version-check -r "benches/requirements$own.txt"
    OPENBLAS_NUM_THREADS=1 "$python/bin/python" "benches/$name.py" "$tools/bin/rwz"
done
