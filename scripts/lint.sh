#!/usr/bin/env bash
# Checks the form of the Rust, shell and Python sources.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-dependencies.sh lint

tools=target/lint
if ! cmp -s .ci/requirements.txt "$tools/requirements.txt"; then
    python3 -m venv --clear "$tools"
    "$tools/bin/pip" install --quiet --disable-pip-version-check -r .ci/requirements.txt
    cp .ci/requirements.txt "$tools"
fi

sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

# Each crate that is linked, with its features.
crates() {
    cargo tree --locked --prefix none --no-dedupe --format '{p} {f}' --edges "no-proc-macro,$1" | sort -u
}
changed=$(comm -23 <(crates normal) <(crates normal,dev))
if [[ -n $changed ]]; then
    echo "The tests add features to these crates, and so compile rwz twice. Add them in Cargo.toml:" >&2
    echo "$changed" >&2
    exit 1
fi

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
sources '*.sh' '*.sbatch' '*.slurm' .ci/run | xargs -0 shellcheck --external-sources
"$tools/bin/ruff" check --no-cache
sources '*.py' ':!tests' | xargs -0 "$tools/bin/mypy" --cache-dir "$tools/mypy-cache"
