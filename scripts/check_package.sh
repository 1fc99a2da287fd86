#!/usr/bin/env bash
# Installs skcli as users do, without extras, and runs the main job outside the checkout:
# once from a wheel built from the sdist, and once from the last commit.
set -euo pipefail
bin=$1
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

run_main_job() {
    local name=$1 package=$2
    mkdir "$scratch/$name"
    cd "$scratch/$name"
    "$bin/python" -m venv --without-pip environment
    "$bin/python" -m pip --python environment/bin/python --quiet install --no-compile "$package"
    cp "$checkout/examples/proteins.fasta" .
    environment/bin/skcli kernel --algo approx-mismatch -k 16 -m 4 proteins.fasta -o K.h5
    environment/bin/python -c "import skcli; assert skcli.load('K.h5').K.trace() == 60"
    # Loads every command and every kernel's extensions.
    environment/bin/python -c "import click; from skcli.cli.main import skcli
context = click.Context(skcli)
assert all(skcli.get_command(context, name) for name in skcli.list_commands(context))"
    environment/bin/skcli algos >/dev/null
    echo "$name: the main job runs"
}

"$bin/python" -m build --outdir "$scratch/dist" "$checkout" >"$scratch/build.log" 2>&1 ||
    { tail -n 40 "$scratch/build.log" && exit 1; }
run_main_job wheel "$scratch"/dist/*.whl
run_main_job git "git+file://$checkout"
