#!/usr/bin/env bash
# Runs a command with DATABASE_URL set to a throwaway PostgreSQL on loopback, then removes that server.
# Usage: scripts/with-postgres.sh npm run test:postgres
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "Usage: $0 COMMAND [ARGUMENT...]" >&2
  exit 2
fi

# Debian keeps the server's programs off the PATH.
initdb=$(command -v initdb || printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)
if [ ! -x "$initdb" ]; then
  echo "Found no initdb. Install the PostgreSQL server (on Debian: apt-get install postgresql)." >&2
  exit 1
fi
bin=$(dirname "$initdb")

# PostgreSQL refuses to run as root, and the user "nobody" may be unable to enter TMPDIR.
if [ "$(id -u)" -eq 0 ]; then
  folder=$(mktemp -d /tmp/stepup-postgres.XXXXXX)
  as_owner() { (cd / && runuser -u nobody -- "$@"); }
else
  folder=$(mktemp -d)
  as_owner() { "$@"; }
fi

finish() {
  as_owner "$bin/pg_ctl" stop --pgdata "$folder/data" --mode immediate --silent 2>/dev/null || true
  rm -rf "$folder"
}
trap finish EXIT

password=$(node -p "require('node:crypto').randomBytes(16).toString('hex')")
port=$(node -e "const s = require('node:net').createServer().listen(0, '127.0.0.1', () => {
  process.stdout.write(String(s.address().port));
  s.close();
})")
echo "$password" >"$folder/password"
if [ "$(id -u)" -eq 0 ]; then chown -R nobody "$folder"; fi

as_owner "$initdb" --pgdata "$folder/data" --username stepup --pwfile "$folder/password" \
  --auth scram-sha-256 --encoding UTF8 --no-locale --no-sync >/dev/null
as_owner "$bin/pg_ctl" start --pgdata "$folder/data" --log "$folder/log" --wait --silent \
  -o "-c listen_addresses=127.0.0.1 -c port=$port -c unix_socket_directories=''" || {
  cat "$folder/log" >&2
  exit 1
}

# The other two are for a test that restarts its own server.
DATABASE_URL="postgres://stepup:$password@127.0.0.1:$port/postgres" PGDATA="$folder/data" PG_CTL="$bin/pg_ctl" "$@"
