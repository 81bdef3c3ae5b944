#!/usr/bin/env bash
# Installs rwz as a user would, into a scratch folder, and runs it there with and without mpirun.
#
# Usage: scripts/check-installation.sh [crate | git]
#   crate: from the archive that `cargo package` builds;  git: from this repository's last commit
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
target=${CARGO_TARGET_DIR:-$PWD/target}

case ${1:-crate} in
crate)
    cargo package --locked --allow-dirty --no-verify --target-dir "$scratch/packed"
    mkdir "$scratch/crate"
    tar -xzf "$scratch"/packed/package/rwz-*.crate -C "$scratch/crate" --strip-components 1
    origin=(--path "$scratch/crate")
    ;;
git) origin=(--git "file://$PWD" rwz) ;;
*)
    echo "usage: $0 [crate | git]" >&2
    exit 2
    ;;
esac
cargo install --locked --root "$scratch" --target-dir "$target/installation" "${origin[@]}"

# The binary must need nothing from its sources.
rm -rf "$scratch/crate"
cd "$scratch"
export PATH=$scratch/bin:$PATH
rwz example ringdown >a.yaml
rwz run a.yaml

# Open MPI may run as any user, on few cores, and on this machine alone.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
export OMPI_MCA_oob_tcp_if_include=lo PMIX_MCA_ptl_tcp_if_include=lo
"${MPIRUN:-mpirun}" -n 2 rwz run a.yaml -o parallel
grep -Eq '"status": *"finished"' parallel/summary.json
echo "The installed rwz runs alone and under mpirun."
