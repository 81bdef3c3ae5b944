#!/usr/bin/env bash
# Loads rwz's exports with the real sxs, scri and kuibit. Usage: run.sh PATH_TO_RWZ
#
# The packages cannot be installed together, so each test has a virtual environment. They are made
# on first use, under $RWZ_PYTHON_CACHE or target/python, and again when their requirements change.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=${RWZ_PYTHON_CACHE:-$here/../../target/python}
RWZ=$(realpath "${1:?give the path of the rwz binary}")
export RWZ
# Importing sxs and scri compiles them, which takes longer with the optimiser than these tests run.
export NUMBA_OPT=0 NUMBA_LOOP_VECTORIZE=0 PYTHONWARNINGS='ignore:Cannot cache compiled function'

for name in sxs kuibit; do
    environment=$cache/$name
    requirements=$here/requirements-$name.txt
    if ! cmp -s "$requirements" "$environment/requirements.txt"; then
        echo "Installing the Python packages of $requirements" >&2
        python3 -m venv --clear "$environment"
        "$environment/bin/python" -m pip install --quiet --disable-pip-version-check \
            --no-compile --requirement "$requirements"
        cp "$requirements" "$environment/requirements.txt"
    fi
    # Their settings and compiled functions stay out of the user's home.
    SXSCONFIGDIR=$environment/config SXSCACHEDIR=$environment/cache \
        MPLCONFIGDIR=$environment/config NUMBA_CACHE_DIR=$environment/cache \
        PYTHONPYCACHEPREFIX=$environment/cache \
        "$environment/bin/python" "$here/test_$name.py"
done

# The first round of scripts/sweep.sh, which has every kind of problem. kuibit brings its packages.
OPENBLAS_NUM_THREADS=1 "$cache/kuibit/bin/python" -B "$here/sweep/sweep.py" "$RWZ" --count 24
