#!/bin/sh
# Builds the emulator and tests it, with results in the folder named (default: results). Exits 1 on
# a failure that known-failures.json does not list. Needs a C compiler, jansson and socat.
set -eu
source=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:-results}"
cd "${1:-results}"

${CC:-cc} ${CFLAGS:-} -o emulator "$source/emulator.c" -ljansson

rm -f debug.sock
exec "${ORBCHECK:-orbcheck}" run --model VK204-25 --unit emulator \
    --target 'exec:./emulator debug.sock' \
    --fixture 'socat - UNIX-CONNECT:debug.sock,retry=500,interval=0.01' \
    --baseline "$source/known-failures.json" \
    --json result.json --junit junit.xml --html report.html
