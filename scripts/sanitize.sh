#!/usr/bin/env bash
# Runs the tests on a copy of the tree built with AddressSanitizer and UBSan. Needs GCC on Linux.
set -euo pipefail
bin=$1
shift
copy=$PWD/build/sanitize
mkdir -p "$copy"
git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -p --remove-destination -t "$copy"
if [[ -n ${SKCLI_DATA:-} ]]; then
    SKCLI_DATA=$(realpath "$SKCLI_DATA")
fi
cd "$copy"
export SKCLI_SANITIZE=1
"$bin/python" setup.py --quiet build_ext --inplace

# Python itself is not instrumented: the runtimes must load first, and its leaks are not ours.
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)"
export LD_PRELOAD PYTHONPATH=$copy PYTHONMALLOC=malloc
# Freed memory in quarantine counts against --memory.
export ASAN_OPTIONS=detect_leaks=0:quarantine_size_mb=16:allocator_may_return_null=1:log_path=$copy/report
export UBSAN_OPTIONS=print_stacktrace=1:log_path=$copy/report
rm -f report.*
status=0
"$bin/python" -m pytest --quiet --numprocesses auto --maxprocesses 8 --dist worksteal "$@" || status=$?
if grep -s -l -E 'ERROR: AddressSanitizer|runtime error' report.*; then
    cat report.*
    exit 1
fi
exit $status
