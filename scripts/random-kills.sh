#!/usr/bin/env bash
# Kills runs at seeded random moments, resumes them, and compares them with an unbroken run.
# Usage: scripts/random-kills.sh [KILLS]
set -euo pipefail
cd "$(dirname "$0")/.."
RWZ_KILLS="${1:-200}" cargo test --release --locked --test rwz random_kills_lose_nothing -- --nocapture
