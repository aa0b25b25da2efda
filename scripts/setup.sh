# Shared by the scripts in this folder and by .ci/run. Everything here prints to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build libeigen3-dev libspectra-dev libfast-float-dev libsuitesparse-dev
  libboost-program-options-dev libfmt-dev nlohmann-json3-dev zlib1g-dev libbz2-dev catch2 libmumps-seq-dev
  libopenblas0-openmp libscotch-dev)
test_packages=(chromium gfortran glpk-utils coinor-clp python3-dev python3-venv)
mpi_packages=(libmumps-dev libopenmpi-dev openmpi-bin)
lint_packages=(git clang-format clang-tidy libomp-dev "${mpi_packages[@]}")
packaging_packages=(binutils dpkg-dev file git pkgconf)
torch_packages=(python3-torch)
docs_packages=(doxygen)
venv=$root/build/venv

# Installs those of the given Debian packages that are missing. Another system gets their names if the build fails.
install_packages() {
  has_apt || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || stop "these packages are missing; install them as root: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "l1qp: installing ${missing[*]}" >&2
  # One broken source should not stop an installation that the others can serve.
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" \
    >&2 </dev/null || stop "could not install ${missing[*]}"
}

# Makes the virtual environment that the tests and the linters use.
install_python_tools() {
  install_packages "${test_packages[@]}"
  ! cmp -s "$root/scripts/requirements.txt" "$venv/requirements.txt" || return 0
  echo "l1qp: installing Python packages under build/" >&2
  { python3 -m venv "$venv" &&
    "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$root/scripts/requirements.txt"; } >&2 ||
    stop "could not install scripts/requirements.txt; it needs Python 3.11 or later, with venv"
  cp "$root/scripts/requirements.txt" "$venv"
}

# configure PRESET [FLAG...]
configure() {
  local log
  log=$(cmake -S "$root" --preset "$@" 2>&1) && return
  echo "$log" >&2
  stop "the build needs the packages that Debian 12 calls: ${build_packages[*]}"
}

# build PRESET [TARGET]: brings it up to date, in silence if it already is.
build() {
  local folder=$root/build/$1 target=${2:-all}
  install_packages "${build_packages[@]}"
  mkdir -p "$folder"
  (
    # Two runs at once would otherwise build over each other.
    if command -v flock >/dev/null; then flock 9; fi
    [[ -f $folder/build.ninja ]] || configure "$1"
    [[ $(cmake --build "$folder" --target "$target" -- -n 2>&1) != *"no work to do"* ]] || exit 0
    echo "l1qp: building ($1); the first time takes two or three minutes" >&2
    cmake --build "$folder" --target "$target" --parallel "$(cores)" >&2 </dev/null || stop "the build failed"
  ) 9>"$folder/.lock"
}

# link_headers FOLDER: the libraries that are only headers, for a compiler that must not see this system's C library.
link_headers() {
  mkdir -p "$1"
  local library
  for library in Spectra boost catch2 fast_float fmt nlohmann; do [[ -e $1/$library ]] || ln -s "/usr/include/$library" "$1"; done
}

sources=$root/build/ports/sources

# Debian has no zlib, bzip2, AMD and Boost that serve other compilers, so those are built from its sources.
fetch_sources() {
  [[ ! -e $sources/fetched ]] || return 0
  mkdir -p "$sources"/{parts,lists/partial}
  local list
  for list in /etc/apt/sources.list /etc/apt/sources.list.d/debian.sources; do
    [[ ! -e $list ]] || sed -E 's/^(Types: )?deb\b/\1deb-src/' "$list" >"$sources/parts/${list##*/}"
  done
  local apt=(apt-get -qq -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$sources/parts"
    -o "Dir::State::Lists=$sources/lists" -o "Dir::Cache=$sources" -o "APT::Sandbox::User=$(id -un)")
  local release
  release=$(source /etc/os-release && echo "$VERSION_CODENAME")
  (cd "$sources" && "${apt[@]}" update && "${apt[@]}" source {zlib,bzip2,suitesparse,boost1.74}/"$release" && touch fetched) >&2
}

# program_options PREFIX COMPILER...
program_options() {
  [[ ! -e $1/lib/libboost_program_options.a ]] || return 0
  fetch_sources
  mkdir -p "$1"/{include,lib,objects}
  link_headers "$1/include"
  (cd "$1/objects" && rm -f ./*.o && "${@:2}" -O1 -fPIC -w -DBOOST_NO_CXX98_FUNCTION_BASE= -I../include -c "$sources"/boost*/libs/program_options/src/*.cpp &&
    "$("$2" -print-prog-name=ar)" rcs ../lib/libboost_program_options.a ./*.o)
}

has_apt() { command -v dpkg-query >/dev/null && command -v apt-get >/dev/null; }

cores() { nproc 2>/dev/null || getconf _NPROCESSORS_ONLN; }

stop() {
  echo "l1qp: $1" >&2
  exit 1
}
