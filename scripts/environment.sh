# Sourced by the other scripts. Finds QGIS, and installs what is missing on Debian and Ubuntu.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# PyQGIS imports only in the system's Python, and QGIS takes its library from the first python3 on the path.
export PATH="/usr/bin:$PATH"
export QT_QPA_PLATFORM="${QT_QPA_PLATFORM:-offscreen}"
python=/usr/bin/python3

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
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# need_tools: the pinned development tools, in .venv over the system's Python.
need_tools() {
  cmp -s "$root/requirements-dev.txt" "$root/.venv/installed.txt" && return
  echo "Installing into .venv from PyPI: $(xargs <"$root/requirements-dev.txt")" >&2
  "$python" -m venv --system-site-packages "$root/.venv"
  "$root/.venv/bin/python" -m pip install --quiet --ignore-installed -r "$root/requirements-dev.txt"
  cp "$root/requirements-dev.txt" "$root/.venv/installed.txt"
}
