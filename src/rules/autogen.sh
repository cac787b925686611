# Makes the configure script. configure.sh follows.

if [ -z "${RESUME-}" ] || [ ! -e configure ]; then
  chmod +x autogen.sh
  NOCONFIGURE=1 ./autogen.sh
fi
