#!/usr/bin/env bash
# Installs what is missing and runs every test: Rust's, then the Python readers of the exports.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-dependencies.sh test
cargo test --locked

target=$(cargo metadata --format-version 1 --no-deps |
    python3 -c 'import json, sys; print(json.load(sys.stdin)["target_directory"])')
tests/python/run.sh "$target/debug/rwz"
