#!/usr/bin/env bash
# Installs the Debian packages that rwz needs and that are missing, and checks for Rust.
# On other systems it says what to install.
#
# Usage: scripts/install-dependencies.sh [build | test | lint]    (each includes the ones before)
set -euo pipefail
cd "$(dirname "$0")/.."

purpose=${1:-build}
case $purpose in
build | test | lint) ;;
*)
    echo "usage: $0 [build | test | lint]" >&2
    exit 2
    ;;
esac

has() { command -v "$1" >/dev/null 2>&1; }

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ ^installed ]]
}

has_parallel_hdf5() {
    [[ -n ${HDF5_DIR:-} ]] && return
    local flags
    has pkg-config && flags=$(pkg-config --cflags hdf5 2>/dev/null) || return
    # shellcheck disable=SC2086  # The flags are separate words.
    cc $flags -E -dM -include H5pubconf.h - </dev/null 2>/dev/null | grep H5_HAVE_PARALLEL >/dev/null
}

has_libclang() {
    [[ -n ${LIBCLANG_PATH:-} ]] && return
    if has dpkg-query; then is_installed libclang-dev; else has clang || has llvm-config; fi
}

# The MPI library that a program loads, if the given command links it and it calls this function.
loaded_mpi() {
    local function=$1 folder
    shift
    folder=$(mktemp -d)
    echo "int $function(void); int main(void) { return $function(); }" >"$folder/a.c"
    if "$1" "$folder/a.c" -o "$folder/a" "${@:2}" 2>/dev/null && has ldd; then
        ldd "$folder/a" | awk '$1 ~ /^libmpi/ && $3 ~ /^\// { print $3; exit }' | xargs -r realpath
    fi
    rm -rf "$folder"
}

mpi_of_compiler() {
    [[ -n ${MPI_PKG_CONFIG:-}${CRAY_MPICH_DIR:-} ]] || loaded_mpi MPI_Finalize "${MPICC:-mpicc}"
}

mpi_of_hdf5() {
    local flags=() folder=${HDF5_DIR:+$HDF5_DIR/lib}
    if [[ -z $folder ]]; then
        read -ra flags <<<"$(pkg-config --libs hdf5 2>/dev/null)"
    else
        flags=("-L$folder" "-Wl,-rpath,$folder" -lhdf5)
    fi
    loaded_mpi H5open cc "${flags[@]}"
}

# Debian has an HDF5 for each of its own two MPI libraries, and none for any other.
hdf5_package() {
    case $(mpi_of_compiler) in
    /usr/lib/*-linux-*/libmpich.so*) echo libhdf5-mpich-dev ;;
    "" | /usr/lib/*-linux-*/libmpi.so* | /usr/lib64/openmpi/* | /usr/lib/libmpi.so*) echo libhdf5-openmpi-dev ;;
    *)
        echo "$(command -v "${MPICC:-mpicc}") belongs to an MPI that no package of HDF5 was built with." \
            "Load that MPI's parallel HDF5, and set HDF5_DIR as docs/installation.md shows." >&2
        exit 1
        ;;
    esac
}

# What is there already, from a cluster's modules for example, is left alone.
missing=()
echo '#include <stdio.h>' | cc -E - >/dev/null 2>&1 || missing+=(gcc libc6-dev)
has pkg-config || missing+=(pkg-config)
has_libclang || missing+=(libclang-dev)
has "${MPICC:-mpicc}" || [[ -n ${MPI_PKG_CONFIG:-}${CRAY_MPICH_DIR:-} ]] || missing+=(libopenmpi-dev)
has_parallel_hdf5 || missing+=("$(hdf5_package)")
if has dpkg-query && ! is_installed ca-certificates; then missing+=(ca-certificates); fi
if [[ $purpose != build ]]; then
    has "${MPIRUN:-mpirun}" || missing+=(openmpi-bin)
    if has apt-get && ! PATH=$PATH:/usr/sbin:/sbin has ip; then missing+=(iproute2); fi
    python3 -c 'import ensurepip, venv' 2>/dev/null || missing+=(python3-venv)
fi
if [[ $purpose == lint ]]; then
    has git || missing+=(git)
    has shellcheck || missing+=(shellcheck)
fi

advise() {
    cat >&2 <<TEXT
rwz needs a C compiler, pkg-config, libclang, MPI and an HDF5 built with that MPI; its tests also
need Python 3 with venv. Missing here, by their Debian names: ${missing[*]}
  Fedora:    sudo dnf install gcc pkgconf clang-devel openmpi-devel hdf5-openmpi-devel python3,
             and then make an HDF5_DIR as docs/installation.md shows
  Arch:      sudo pacman -S gcc pkgconf clang openmpi hdf5-openmpi python
  macOS:     brew install pkgconf open-mpi hdf5-mpi python
  A cluster: load its MPI and parallel HDF5 modules, and set HDF5_DIR.
docs/installation.md has the details.
TEXT
    exit 1
}

if ((${#missing[@]})); then
    has apt-get || advise
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    if ((EUID != 0)); then
        if ! has sudo; then
            echo "Without sudo, an administrator has to run: apt-get install ${missing[*]}" >&2
            advise
        fi
        as_root=(sudo "${as_root[@]}")
    fi
    echo "Installing with apt-get: ${missing[*]}" >&2
    # One broken source among many must not stop the installation.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 || advise
    if ! has_parallel_hdf5; then
        echo "pkg-config finds a serial HDF5 first; set HDF5_DIR as docs/installation.md shows." >&2
        exit 1
    fi
fi

ours=$(mpi_of_compiler)
theirs=$(mpi_of_hdf5)
if [[ -n $ours && -n $theirs && $ours != "$theirs" ]]; then
    echo "${MPICC:-mpicc} links $ours, but HDF5 was built with $theirs, and a program with both would crash." \
        "Set HDF5_DIR or MPICC so that they agree; docs/installation.md has the details." >&2
    exit 1
fi

needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
found=$(cargo --version 2>/dev/null | cut -d' ' -f2) || true
if [[ -z $found || $(printf '%s\n' "$needed" "$found" | sort -V | head -n1) != "$needed" ]]; then
    echo "rwz needs Rust $needed or later (found: ${found:-none}); https://rustup.rs installs it." >&2
    exit 1
fi
