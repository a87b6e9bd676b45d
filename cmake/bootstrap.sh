# shellcheck shell=bash
# What the run scripts share: installing packages and building. All messages go to standard error.
#
#   BARRIERFW_BUILD   the build folder, by default build/native in the checkout

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=${BARRIERFW_BUILD:-$root/build/native}
# shellcheck disable=SC2034  # The scripts that source this one use it.
build_packages=(g++ cmake ninja-build ccache pkg-config libeigen3-dev libcli11-dev
  nlohmann-json3-dev libfast-float-dev libpng-dev libtiff-dev libcfitsio-dev libpugixml-dev
  zlib1g-dev coinor-libclp-dev catch2)

say() { echo "barrierfw: $*" >&2; }

# need PACKAGE...: installs those that are missing on Debian or Ubuntu, and names them elsewhere.
need() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    [ -f "$build_dir/build.ninja" ] ||
      say "this is not Debian or Ubuntu; please install your system's equivalents of: $*"
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package; do
    grep -qxF "$package installed" <<<"$installed" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "installing ${missing[*]}"
  if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || {
      say "that needs root. Please have this run: apt-get install ${missing[*]}"
      exit 2
    }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || say "some package lists could not be updated"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# configure FOLDER CMAKE_ARGUMENT...: shows CMake's output only if it fails.
configure() {
  local folder=$1 log launcher=()
  shift
  command -v ccache >/dev/null && launcher=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
  log=$(cmake -S "$root" -B "$folder" -G Ninja "${launcher[@]}" "$@" 2>&1) || {
    echo "$log" >&2
    exit 2
  }
}

# need_mpi: installs MPI unless there is one, and has a build folder that lacks it look again.
need_mpi() {
  if ! command -v mpirun >/dev/null || ! command -v mpicxx >/dev/null; then
    need libopenmpi-dev openmpi-bin
  fi
  if [ -f "$build_dir/build.ninja" ] && ! grep -q 'DBARRIERFW_WITH_MPI' "$build_dir/build.ninja"; then
    configure "$build_dir" -DBARRIERFW_WITH_MPI=ON -U 'MPI*'
  fi
}

# build TARGET...: brings them up to date, optimised for this machine. It is silent when they are.
build() (
  mkdir -p "$build_dir"
  exec 9>"$build_dir/lock" </dev/null
  if command -v flock >/dev/null; then flock 9; fi
  [ -f "$build_dir/build.ninja" ] ||
    configure "$build_dir" -DBARRIERFW_NATIVE=ON -DBARRIERFW_BUILD_BENCHMARKS=ON
  NINJA_STATUS='barrierfw: building [%f/%t] ' CCACHE_BASEDIR=$root \
    ninja -C "$build_dir" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}" "$@" |
    awk '!/^ninja: (Entering|no work)|Re-checking globbed/ { print; fflush() }' >&2
)
