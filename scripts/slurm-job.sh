#!/usr/bin/env bash
#SBATCH --job-name=rwz
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Runs an input for as long as the job may last, and puts the job back in the queue, with all its
# options, until the run is finished.
#
#   sbatch --nodes=4 --ntasks-per-node=32 scripts/slurm-job.sh INPUT DIR [options of rwz run]
#
# RWZ names the program, and RWZ_LAUNCHER the launcher, such as "mpirun" or "srun --mpi=pmix".
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
    echo "usage: sbatch [options] slurm-job.sh INPUT DIR [options of rwz run]" >&2
    exit 2
fi
input=$1
folder=$2
shift 2
read -ra launcher <<<"${RWZ_LAUNCHER:-srun}"
# Some versions of srun do not inherit this from the job.
export SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}

# A failed run ends the script here, so it is not tried again and again.
"${launcher[@]}" "${RWZ:-rwz}" run "$input" --output "$folder" --resume \
    --walltime "$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L)" "$@"

# A run that a signal stopped stays stopped.
if grep -q '"reason": "wall time"' "$folder/summary.json"; then
    scontrol requeue "$SLURM_JOB_ID"
fi
