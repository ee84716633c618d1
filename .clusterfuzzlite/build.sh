#!/usr/bin/env bash
# Usage, in the root of the checkout: OUT=FOLDER build.sh [TARGET...]
# Builds the fuzz targets (or only those named) as ClusterFuzzLite and OSS-Fuzz expect them: each in
# $OUT, with its seeds and its options beside it. Their image supplies the sanitizer's flags.
set -euo pipefail

cargo fuzz build --codegen-units 16
binaries=fuzz/target/$(rustc -vV | sed -n 's/^host: //p')/release
targets=("$@")
((${#targets[@]})) || mapfile -t targets < <(cargo fuzz list)

for target in "${targets[@]}"; do
    cp "$binaries/$target" "$OUT/"
    printf '[libfuzzer]\nmax_len = 4096\nentropic_scale_per_exec_time = 1\n' >"$OUT/$target.options"
    seeds=$(mktemp -d)
    TEXTPRESS_SEEDS=$seeds "$OUT/$target" -runs=0
    python3 -m zipfile -c "$OUT/${target}_seed_corpus.zip" "$seeds"/*
    rm -r "$seeds"
done
