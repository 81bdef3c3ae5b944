#!/usr/bin/env bash
# Runs the kernel's tests for aarch64 under emulation, and checks that NEON gives this machine's bits.
#
# It needs Debian on x86-64 and a C compiler, but not root. Debian's Rust for aarch64 and QEMU are
# unpacked under target/aarch64, and nothing is installed.
set -euo pipefail
cd "$(dirname "$0")/.."

project=$PWD
work=${CARGO_TARGET_DIR:-$project/target}/aarch64
root=$work/root
triple=aarch64-unknown-linux-gnu

unpack_toolchain() {
    mkdir -p "$work"/apt/{lists,cache/archives}/partial "$root"
    local apt=(apt-get --quiet=2 -o "Dir::State::Lists=$work/apt/lists" -o "Dir::Cache=$work/apt/cache"
        -o APT::Architectures::=amd64 -o APT::Architectures::=arm64 -o Debug::NoLocking=true
        -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update
    # Debian 12 has a recent compiler only under the second name.
    local rustc=rustc std=libstd-rust-dev
    if "${apt[@]}" --simulate install rustc-web >/dev/null 2>&1; then
        rustc="rustc-web" std=libstd-rust-web-dev
    fi
    "${apt[@]}" --yes --download-only --no-install-recommends install \
        "$rustc" qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    (cd "$work/apt/cache/archives" &&
        "${apt[@]}" download "$rustc" "$std" "$std:arm64" qemu-user libc6-arm64-cross libc6-dev-arm64-cross)
    for package in "$work"/apt/cache/archives/*.deb; do dpkg -x "$package" "$root"; done
    touch "$work/unpacked"
}

# The kernel alone, since the whole crate would need MPI and HDF5 for aarch64.
write_crate() {
    mkdir -p "$work/kernel/src"
    ln -sfn "$project/src/numerics" "$project/src/math" "$work/kernel/src"
    cp Cargo.lock "$work/kernel"
    {
        printf '%s\n' '[workspace]' '[package]' 'name = "kernel"' 'edition = "2024"' \
            '[profile.dev]' 'opt-level = 1' 'debug = false' '[dependencies]'
        grep -E '^(bytemuck|libm|num-complex|pulp|rayon) =' Cargo.toml
    } >"$work/kernel/Cargo.toml"
    cat >"$work/kernel/src/lib.rs" <<'RUST'
#![allow(unused)]
mod numerics;
mod math {
    mod double_double;
    pub mod lagrange;
    pub mod power_series;
    mod real;
    pub use double_double::DoubleDouble;
    pub use real::{Linear, Real};
}
RUST
}

[[ -e $work/unpacked ]] || unpack_toolchain
write_crate
cd "$work/kernel"
unset CARGO_TARGET_DIR
tests=(--quiet --lib -- numerics --nocapture --test-threads=1)

cargo test --target-dir native "${tests[@]}" >native.log
libraries=$root/usr/aarch64-linux-gnu
LD_LIBRARY_PATH=$root/usr/lib:$root/usr/lib/x86_64-linux-gnu PATH=$PATH:$root/usr/bin \
    RUSTC=$root/usr/bin/rustc \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUSTFLAGS="-C link-arg=--sysroot=$root" \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L $libraries" \
    cargo test --target "$triple" "${tests[@]}" >emulated.log

grep -E '^(widest|test result)' native.log emulated.log
grep -q '^widest instructions: NEON' emulated.log
grep '^bits' native.log >native.bits
grep '^bits' emulated.log | cmp - native.bits
echo "NEON gives the same bits."
