# The build type stays the project's choice. Without a type, CMake would take a relative folder to be below /build.
# shellcheck disable=SC2153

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
mkdir -p /build; cd /build
cmake "${options[@]}" "${OPTIONS[@]}" "$source"
make -j"$JOBS"
make install DESTDIR=/install_root
settle_folders "$source/CMakeLists.txt"
