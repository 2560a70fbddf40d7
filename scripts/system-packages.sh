#!/bin/sh
# Installs the system packages for "demo" or "test", or says what to run.
set -eu
python=$(sh "$(dirname "$0")/find-python.sh")
needed="" wanted="" brew=""

has() { command -v "$1" >/dev/null 2>&1; }
has_library() { "$python" -c "import ctypes.util, sys; sys.exit(not ctypes.util.find_library('$1'))"; }
has_postgres() { has initdb || ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1; }
has_chromium() { [ -n "${CHROMIUM:-}" ] || has chromium || has chromium-browser || has google-chrome; }

"$python" -c "import ensurepip" 2>/dev/null || needed="$needed python3-venv"
if has apt-get; then
  has_library pangoft2-1.0 || needed="$needed libpango-1.0-0 libpangoft2-1.0-0"
  has_library harfbuzz-subset || needed="$needed libharfbuzz-subset0"
  [ -d /usr/share/fonts/truetype/dejavu ] || needed="$needed fonts-dejavu-core"
elif ! has_library pangoft2-1.0 && ! { has brew && brew list pango >/dev/null 2>&1; }; then
  needed="$needed pango"
fi
if [ "$1" = test ]; then
  has git || wanted="$wanted git"
  has pdfsig || wanted="$wanted poppler-utils" brew="$brew poppler"
  has_postgres || wanted="$wanted postgresql" brew="$brew postgresql"
  has redis-server || wanted="$wanted redis-server" brew="$brew redis"
  has_chromium || wanted="$wanted chromium" brew="$brew chromium"
  { has soffice && { ! has dpkg || dpkg -s libreoffice-calc >/dev/null 2>&1; }; } ||
    wanted="$wanted libreoffice-calc" brew="$brew libreoffice"
fi
[ -n "$needed$wanted" ] || exit 0

if has apt-get; then
  advice="sudo apt-get update && sudo apt-get install$needed$wanted"
  if [ "$(id -u)" = 0 ]; then as_root="env"; elif sudo -n true 2>/dev/null; then as_root="sudo env"; fi
  if [ -n "${as_root:-}" ]; then
    echo "Installing$needed$wanted"
    $as_root apt-get update -qq || true
    # shellcheck disable=SC2086
    $as_root DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $needed $wanted && exit 0
  fi
elif has brew; then
  advice="brew install pango$brew"
else
  advice="your package manager, to install:$needed$wanted (and the DejaVu fonts)"
fi

echo "System packages are missing. Run: $advice" >&2
[ -z "$needed" ] || exit 1
echo "Until then, the tests that need$wanted are skipped." >&2
