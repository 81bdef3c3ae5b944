#!/usr/bin/env bash
# Installs what is missing and runs every test: Rust's, and the Python readers of the exports.
#
# Usage: scripts/test.sh [release | checked]
#   release: tests what the quickstart has built;  checked: builds anew, with overflow checks
set -euo pipefail
cd "$(dirname "$0")/.."

profile=${1:-release}
if [[ $profile != release && $profile != checked ]]; then
    echo "usage: $0 [release | checked]" >&2
    exit 2
fi

scripts/install-dependencies.sh test
cargo build --locked --profile "$profile"
target=$(cargo metadata --format-version 1 --no-deps |
    python3 -c 'import json, sys; print(json.load(sys.stdin)["target_directory"])')

# Python needs one core for minutes, while the compiler often leaves one idle.
log=$target/$profile/python-tests.log
tests/python/run.sh "$target/$profile/rwz" >"$log" 2>&1 &
python=$!
trap wait EXIT

cargo_test() { cargo test --locked --profile "$profile" "$@"; }
# The unit tests compile the library again. Optimising it would cost more time than it saves.
cargo_test --lib \
    --config "profile.$profile.package.rwz.opt-level=0" \
    --config "profile.$profile.package.rwz.overflow-checks=true"
cargo_test --test '*' --examples
cargo_test --doc

status=0
wait "$python" || status=$?
cat "$log"
exit "$status"
