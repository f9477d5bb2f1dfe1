# Every script here sources this file. It sets strict mode, moves to the checkout, and makes a temporary folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
scratch=$(mktemp -d)

# The process ids of the servers that the script has started. They are stopped when it exits.
# A negative id stands for a whole process group.
servers=()
clean_up() {
  for pid in "${servers[@]}"; do
    kill -- "$pid" 2>/dev/null && wait "${pid#-}" || true
  done
  rm -rf "$scratch"
}
trap clean_up EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# eventually SECONDS COMMAND...
eventually() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.5
  done
}

# Runs the Windows build of Node.js under Wine. Its first call installs both.
windows_node=$root/../shared/tools/windows-node

bicistream() { node "$root/dist/cli/main.js" "$@" --log-level warn; }

# Prints the folder of Kafka's jars, which are fetched the first time.
kafka_jars() { node --import tsx -e 'import("./test/support/java/toolchain.ts").then((java) => java.jars()).then(console.log)'; }
