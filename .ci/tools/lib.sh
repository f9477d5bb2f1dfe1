# Other people's tools, which check what we write. Each is fetched the first time, and kept in the user's cache.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/bicistream

# cached NAME COMMAND...: prints the path of that folder of the cache. If it is incomplete, the command runs in it
# first.
cached() {
  local folder=$cache/$1
  mkdir -p "$cache"
  (
    # Checks run side by side, so one may have to wait for another.
    flock 9
    [[ -e $folder/.whole ]] || { rm -rf "$folder" && mkdir "$folder" && cd "$folder" && "${@:2}" && touch .whole; }
  ) 9>"$folder.lock" >&2 || fail "Cannot make $folder"
  echo "$folder"
}

fetch_python_tools() {
  python3 -m venv . &&
    bin/pip install --quiet --disable-pip-version-check --only-binary :all: -r "$root/.ci/tools/requirements.txt"
}
# A Python environment with Confluent's client, DuckDB and pandas.
python_tools() { cached "python-$(sha256sum <"$root/.ci/tools/requirements.txt" | cut -c -12)" fetch_python_tools; }

apicurio_version=2.3.1.Final
fetch_apicurio() {
  mvn -B -q dependency:copy "-Dartifact=io.apicurio:apicurio-registry-app:$apicurio_version:tar.gz:all" -DoutputDirectory=. &&
    tar xzf ./*.tar.gz && rm ./*.tar.gz
}
# A real Schema Registry.
apicurio() { cached "apicurio-$apicurio_version" fetch_apicurio; }

# Debian's package is only unpacked, because installing it would start a server.
fetch_promtool() {
  { apt-get download -qq prometheus || { apt-get update -qq && apt-get download -qq prometheus; }; } &&
    dpkg-deb --fsys-tarfile ./*.deb | tar x --strip-components 3 ./usr/bin/promtool && rm ./*.deb
}
promtool_folder() { cached promtool fetch_promtool; }

fetch_npm() { npm install --prefix . --no-audit --no-fund --silent "npm@$1"; }
# npm_of VERSION: prints the path of that version of npm.
npm_of() { echo "$(cached "npm-$1" fetch_npm "$1")/node_modules/.bin/npm"; }
