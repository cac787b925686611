# Options for a project whose packaging is mplayer's. Tests are not run, and a library that can be shared is.

defaults=(-DBUILD_TESTING=OFF -DFETCHCONTENT_TRY_FIND_PACKAGE_MODE=ALWAYS --compile-no-warning-as-error)
[[ $(cmake --help) = *--compile-no-warning-as-error* ]] || unset 'defaults[2]'
while read -r name; do
  case $name in
    *BUILD_SHARED_LIBS) ! grep -rqs --include=CMakeLists.txt SOVERSION . || defaults+=("-D$name=ON") ;;
    *DISABLE* | *NO_* | *WITHOUT* | *SKIP*) ;;
    *TESTS | *_TESTING | *_TEST | *EXAMPLES | *BENCHMARKS) defaults+=("-D$name=OFF") ;;
  esac
done < <(sed -nE 's/^\s*(cmake_dependent_)?option\s*\(\s*(\w+).*/\2/Ip' CMakeLists.txt)
! grep -q SOVERSION CMakeLists.txt || defaults+=(-DBUILD_SHARED_LIBS=ON)
OPTIONS=("${defaults[@]}" "${OPTIONS[@]}")
