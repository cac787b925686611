# The usual folders. Each ecosystem's conventions follow, and change some.
# shellcheck disable=SC2034

PREFIX=/usr BINDIR=/usr/bin SBINDIR=/usr/sbin LIBDIR=/usr/lib LIBEXECDIR=/usr/libexec INCLUDEDIR=/usr/include
DATADIR=/usr/share MANDIR=/usr/share/man INFODIR=/usr/share/info
SYSCONFDIR=/etc LOCALSTATEDIR=/var SHAREDSTATEDIR=/var/lib RUNSTATEDIR=/run
