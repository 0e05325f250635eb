# shellcheck shell=bash
# What ./run, ./test and the benchmarks share: finding the SDK, installing packages and building.
# Everything here writes to stderr, because a command's results go to stdout.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
app=$root/artifacts/app/release
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 TESTINGPLATFORM_TELEMETRY_OPTOUT=1

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

need_dotnet() {
  if ! (cd "$root" && dotnet --version) >/dev/null 2>&1; then
    fail "cfltrack needs the .NET 10 SDK. Get it from https://dotnet.microsoft.com/download/dotnet/10.0"
  fi
}

# Runs a command as root, asking for a password only when someone is there to type it.
as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif have sudo && [ -t 0 ]; then
    sudo "$@"
  else
    have sudo && sudo -n "$@"
  fi
}

# Installs those of the named Debian packages that are missing.
apt_install() {
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  echo "Installing ${missing[*]}" >&2
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 -o Dpkg::Use-Pty=0)
  # One unreachable source fails the update, and the others may still have what we need.
  as_root "${apt[@]}" update >&2 || true
  as_root "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    fail "Could not install them. Run this, then try again:" "  sudo apt-get install ${missing[*]}"
}

need_ffmpeg() {
  if have ffmpeg; then
    have ffprobe || echo "ffprobe, which comes with FFmpeg, is not on the PATH. Video files are checked without it." >&2
    return
  elif have apt-get; then
    apt_install ffmpeg
  elif have brew; then
    brew install ffmpeg >&2
  fi

  have ffmpeg || fail "cfltrack needs FFmpeg 4.4 or later on the PATH. Install it, then try again:" \
    "  Debian, Ubuntu  sudo apt-get install ffmpeg" \
    "  Fedora          sudo dnf install ffmpeg-free" \
    "  Arch            sudo pacman -S ffmpeg" \
    "  Alpine          sudo apk add ffmpeg" \
    "  macOS           brew install ffmpeg"
}

# Compilers and test hosts run for seconds, so profiling them costs more than it gains. The worker has these settings anyway.
favour_short_runs() { export DOTNET_TieredPGO=0 DOTNET_gcServer=0; }

# Reused build nodes would outlive the script and hold on to its output pipe.
build() {
  (cd "$root" && dotnet build "$1" --configuration Release --verbosity quiet -nodeReuse:false) >&2 </dev/null 9>&-
}

# Builds the worker and its plugins unless they are newer than every source file and folder.
build_app_if_stale() {
  local stamp=$root/artifacts/app.stamp
  if [ -x "$app/cfltrack" ] && [ -f "$stamp" ] &&
    [ -z "$(find "$root/src" "$root/plugins" "$root"/Directory.*.props -newer "$stamp" -print -quit)" ]; then
    return
  fi

  need_dotnet
  mkdir -p "$root/artifacts"
  (
    # Two commands started together take turns.
    if have flock; then flock 9; fi
    echo "Building cfltrack" >&2
    touch "$stamp.next"
    build scripts/App.proj || fail "The build failed."
    mv "$stamp.next" "$stamp"
  ) 9>"$stamp.lock"
}

# The executable looks for the runtime in the usual places only, which misses an SDK unpacked in a home folder.
point_at_runtime() {
  if [ -z "${DOTNET_ROOT:-}" ] && have dotnet; then
    local home
    home=$(dirname "$(readlink -f "$(command -v dotnet)")")
    if [ -d "$home/shared/Microsoft.NETCore.App" ]; then export DOTNET_ROOT=$home; fi
  fi
}
