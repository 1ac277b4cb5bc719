# Sourced by the other scripts. Finds QGIS, and installs what is missing on Debian and Ubuntu.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# PyQGIS imports only in the system's Python, and QGIS takes its library from the first python3 on the path.
export PATH="/usr/bin:$PATH"
export QT_QPA_PLATFORM="${QT_QPA_PLATFORM:-offscreen}"
python=/usr/bin/python3

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) && return
  echo "$output" >&2
  return 1
}

# need_packages [MORE...]: QGIS, the plugin's Python packages, and any more that are named.
need_packages() {
  local wanted=(qgis python3-qgis qgis-providers python3-numpy python3-pyproj python3-shapely fonts-dejavu-core "$@")
  local missing=() package as_root=()
  if ! command -v apt-get >/dev/null; then
    python=$(command -v python3 || true)
    "$python" -c 'import qgis.core, numpy, pyproj, shapely' 2>/dev/null && return
    echo "This script installs packages only on Debian and Ubuntu. Install QGIS 3.22 or later, and put a python3" >&2
    echo "that imports qgis, numpy, pyproj and shapely on the path. On Debian the packages are: ${wanted[*]}" >&2
    exit 1
  fi
  for package in "${wanted[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing with apt: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  quietly "${as_root[@]}" apt-get update
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# need_environment FOLDER REQUIREMENTS PYTHON [OPTION...]: a virtual environment with the pinned packages.
need_environment() {
  local folder="$root/$1" requirements="$root/$2"
  cmp -s "$requirements" "$folder/installed.txt" && return
  echo "Installing into $1 with pip: $(xargs <"$requirements")" >&2
  quietly "$3" -m venv "${@:4}" "$folder"
  quietly "$folder/bin/python" -m pip install --ignore-installed -r "$requirements"
  cp "$requirements" "$folder/installed.txt"
}

# need_tools: the development tools, in .venv over the system's Python.
need_tools() {
  need_environment .venv requirements-dev.txt "$python" --system-site-packages
}
