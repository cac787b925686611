# The build type stays the project's choice. Without a type, CMake would take a relative folder to be below /build.
# shellcheck disable=SC2153

# Where the packaging is mplayer's, tests are not built, and a library that can be shared is.
if [ -n "$GUESS" ]; then
  testing=OFF
  [ -z "$TESTS" ] || testing=ON
  defaults=("-DBUILD_TESTING=$testing" -DFETCHCONTENT_TRY_FIND_PACKAGE_MODE=ALWAYS --compile-no-warning-as-error)
  [[ $(cmake --help) = *--compile-no-warning-as-error* ]] || unset 'defaults[2]'
  while read -r name; do
    case $name in
      *BUILD_SHARED_LIBS) ! grep -rqs --include=CMakeLists.txt SOVERSION . || defaults+=("-D$name=ON") ;;
      *DISABLE* | *NO_* | *WITHOUT* | *SKIP*) ;;
      *TESTS | *_TESTING | *_TEST) defaults+=("-D$name=$testing") ;;
      *EXAMPLES | *BENCHMARKS) defaults+=("-D$name=OFF") ;;
    esac
  done < <(sed -nE 's/^\s*(cmake_dependent_)?option\s*\(\s*(\w+).*/\2/Ip' CMakeLists.txt)
  ! grep -q SOVERSION CMakeLists.txt || defaults+=(-DBUILD_SHARED_LIBS=ON)
  OPTIONS=("${defaults[@]}" "${SWITCHES[@]}" "${OPTIONS[@]}")
fi
options=(--no-warn-unused-cli -DCMAKE_INSTALL_PREFIX="$PREFIX")
for name in SYSCONFDIR LOCALSTATEDIR SHAREDSTATEDIR RUNSTATEDIR LIBDIR LIBEXECDIR SBINDIR; do
  options+=("-DCMAKE_INSTALL_$name:PATH=${!name#"$PREFIX"/}")
done
# Projects from before GNUInstallDirs read this.
[[ $LIBDIR != */lib64 ]] || options+=(-DLIB_SUFFIX=64)
if [ -n "${MPLAYER_CROSS-}" ]; then
  processor=${MPLAYER_CROSS%%-*}
  options+=(-DCMAKE_SYSTEM_NAME=Linux "-DCMAKE_SYSTEM_PROCESSOR=${processor/powerpc/ppc}" ${PKG_CONFIG:+"-DPKG_CONFIG_EXECUTABLE=$(type -P "$PKG_CONFIG")"})
fi
source=$PWD
mkdir -p "$BUILD"; cd "$BUILD"
if is_look && [[ $(cmake --help) = *--trace-redirect* ]]; then
  options+=(--trace-expand --trace-redirect=.trace)
  trap 'grep -aiE "^$PROJECT/[^(]+\([0-9]+\): +(find|pkg|check)_" .trace > .searches || :' EXIT
fi
cmake "${options[@]}" "${OPTIONS[@]}" "$source"
configured
make -j"$JOBS"
make install DESTDIR="$INSTALLED"
