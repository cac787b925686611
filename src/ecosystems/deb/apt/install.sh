# Arguments: the packages to remove, each with a minus after its name.

# TeX's formats take their date from SOURCE_DATE_EPOCH only with this.
export FORCE_SOURCE_DATE=1
# No layer keeps this key, but the install scripts of servers expect it.
if command -v make-ssl-cert > /dev/null; then make-ssl-cert generate-default-snakeoil; fi
forbid_daemons
# The index of manual pages is slow to build, and differs from run to run.
if compgen -G "$PACKAGES/man-db_*.deb" > /dev/null && command -v debconf-set-selections > /dev/null; then
  echo 'man-db man-db/auto-update boolean false' | debconf-set-selections
fi
shopt -s nullglob
incoming_paths "$@" | make_movable
apt_get_offline --reinstall --no-install-recommends --allow-downgrades --purge \
  -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o Dpkg::Options::=--force-confnew -o APT::Sandbox::User=root \
  install -- "$PACKAGES"/*.deb "$@"
settle ''
if [ -d /etc/ssl/certs ]; then find /etc/ssl/certs -lname '*ssl-cert-snakeoil.pem' -delete; fi
# update-info-dir takes the manuals in the filesystem's order.
if written /usr/share/info/dir && [ -x /usr/sbin/update-info-dir ]; then
  sh -c 'find() { command find "$@" | sort; }; . /usr/sbin/update-info-dir'
fi
