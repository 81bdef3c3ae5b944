#!/usr/bin/env bash
# Installs what is missing, builds rwz, rings a black hole and reports on it.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-dependencies.sh build
cargo build --release --locked
rwz() { cargo run --release --locked --quiet -- "$@"; }

# An earlier run is kept.
folder=out/ringdown
for ((count = 2; ; count++)); do
    [[ -e $folder ]] || break
    folder=out/ringdown-$count
done

rwz run inputs/ringdown.yaml -o "$folder"
rwz report "$folder"
echo
echo "To put rwz on your PATH: cargo install --locked --path ."
echo "Open the report in a browser: $PWD/$folder/report.html"
