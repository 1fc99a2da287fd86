#!/usr/bin/env bash
# Cross-builds for 64-bit ARM and runs the kernels' oracle tests under emulation. Arguments after
# the first go to pytest. Needs Debian's g++-aarch64-linux-gnu and qemu-user, which it installs if
# it can. ARM's Python is unpacked under build/arm, and nothing of it is installed.
set -euo pipefail
bin=$1
shift
arm=$PWD/build/arm
root=$arm/root
tests=("$@")
((${#tests[@]})) || tests=(tests/kernels)

if ! command -v qemu-aarch64 aarch64-linux-gnu-g++ | grep -c . | grep -qx 2; then
    apt-get update -qq && apt-get install -y -qq qemu-user g++-aarch64-linux-gnu
fi

if [[ ! -e $root/.unpacked ]]; then
    mkdir -p "$arm"/apt/{lists,archives}/partial "$root"
    : >"$arm/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1
        -o APT::Sandbox::User="$(id -un)" -o Dir::State="$arm/apt" -o Dir::Cache="$arm/apt"
        -o Dir::State::status="$arm/apt/status")
    "${apt[@]}" update
    "${apt[@]}" install -y --download-only --no-install-recommends python3 libpython3-dev libstdc++6
    for package in "$arm"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
    touch "$root/.unpacked"
fi
version=$(basename "$(readlink "$root/usr/bin/python3")")
version=${version#python}

if [[ ! -e $arm/packages ]]; then
    "$bin/python" - >"$arm/requirements.txt" <<'END'
import tomllib

with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
print(*project["dependencies"], *extras["learn"], *extras["chem"], sep="\n")
END
    "$bin/python" -m pip --quiet install --target "$arm/packages.new" --python-version "$version" \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 --only-binary :all: \
        --no-compile --requirement "$arm/requirements.txt" pytest hypothesis
    mv "$arm/packages.new" "$arm/packages"
fi

mkdir -p "$arm/tree"
git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -p --remove-destination -t "$arm/tree"
cd "$arm/tree"
headers="-I$root/usr/include/python$version -idirafter $root/usr/include"
CC="aarch64-linux-gnu-gcc $headers" CXX="aarch64-linux-gnu-g++ $headers" CFLAGS=-DNDEBUG CXXFLAGS=-DNDEBUG \
    LDSHARED="aarch64-linux-gnu-gcc -shared" LDCXXSHARED="aarch64-linux-gnu-g++ -shared" \
    SETUPTOOLS_EXT_SUFFIX=.so "$bin/python" setup.py --quiet build_ext --inplace

python=(qemu-aarch64 -L "$root" -cpu cortex-a72 "$root/usr/bin/python3")
export PYTHONHOME=$root/usr PYTHONPATH=$arm/tree:$arm/packages
"${python[@]}" -c 'from skcli.runtime.simd import vector_level; assert vector_level().name == "NEON"'
# The emulation of AVX-512 compiles a library for the host.
"${python[@]}" -m pytest --quiet -k "not by_emulation" "${tests[@]}"
