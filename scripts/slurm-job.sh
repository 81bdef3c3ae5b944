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
# In a job array, %a in any argument stands for the task's index.
# RWZ names the program, and RWZ_LAUNCHER the launcher, such as "mpirun" or "srun --mpi=pmix".
# "scancel --batch --signal=USR1 JOB" pauses the run.
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
    echo "usage: sbatch [options] slurm-job.sh INPUT DIR [options of rwz run]" >&2
    exit 2
fi
job=$SLURM_JOB_ID
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
    # One task's SLURM_JOB_ID is the id of the whole array.
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    set -- "${@//%a/$SLURM_ARRAY_TASK_ID}"
fi
input=$1
folder=$2
shift 2
read -ra launcher <<<"${RWZ_LAUNCHER:-srun}"
# Some versions of srun do not inherit this from the job. Set to 1, it would confine a rank to one
# processor of an exclusive node.
if [[ -n ${SLURM_CPUS_PER_TASK:-} ]]; then export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK; fi

# A busy controller may not answer for some minutes.
patiently() {
    for pause in 1 2 4 8 15 30 60 120; do
        "$@" && return
        sleep "$pause"
    done
    "$@"
}

time_left() { squeue --noheader --jobs "$job" --format %L | grep -Ex '[0-9:-]+|UNLIMITED'; }

if ! walltime=$(patiently time_left); then
    echo "squeue does not tell the time left, so the run goes on until Slurm ends it." >&2
    walltime=UNLIMITED
fi

"${launcher[@]}" "${RWZ:-rwz}" run "$input" --output "$folder" --resume --walltime "$walltime" "$@" &
run=$!
# A signal ends the wait, but not the run.
trap 'signalled=1; kill -USR1 "$run" 2>/dev/null || true' USR1
while true; do
    signalled=
    status=0
    wait "$run" || status=$?
    [[ -n $signalled ]] || break
    paused=1
done

# A failed run is not tried again and again, and one that a signal stopped stays stopped.
((status == 0)) || exit "$status"
if [[ -z ${paused:-} ]] && grep -q '"reason": "wall time"' "$folder/summary.json"; then
    patiently scontrol requeue "$job"
fi
