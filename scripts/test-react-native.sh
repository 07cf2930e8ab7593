#!/usr/bin/env bash
# Checks examples/react-native with its own toolchain, against the engine as it is built now. Needs ffmpeg.
set -euo pipefail
cd "$(dirname "$0")/../examples/react-native"

npm ci --prefer-offline --no-audit --no-fund
npm run engine

# Jest spends much of its time waiting on the verifier, so Metro works beside it.
npm test &
jest=$!
status=0
npm run typecheck && npm run size && npm run test:metro || status=1
wait "$jest" || status=1
exit "$status"
