# What `check` and `diff` do with .deb files. offline.sh comes before it.

export DEBIAN_FRONTEND=noninteractive

# shellcheck disable=SC2016 # dpkg-deb expands them.
facts_of() {
  local kind name format='name ${Package}\nversion ${Version}\narchitecture ${Architecture}\nsource ${source:Package}\n'
  for kind in pre-depends depends recommends suggests enhances provides conflicts breaks replaces; do format+="relation $kind \${$kind}\\n"; done
  dpkg-deb --show --showformat="$format" "$1"
  rm -rf /tmp/control
  dpkg-deb --control "$1" /tmp/control
  [ ! -f /tmp/control/conffiles ] || { sed -n 's,^/,conffile /,p' /tmp/control/conffiles; echo; }
  for name in preinst postinst prerm postrm config triggers; do
    [ ! -f /tmp/control/$name ] || echo "script $name $(base64 -w0 /tmp/control/$name)"
  done
}

quickly() { apt_get_offline -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o APT::Sandbox::User=root "$@"; }

put() { quickly --reinstall --no-install-recommends --allow-downgrades -o Dpkg::Options::=--force-confold install -- "$@"; }

purge() { quickly --allow-remove-essential purge -- "$@"; }

force() { dpkg --force-depends --force-unsafe-io --unpack "$1"; }

is_newer() { dpkg --compare-versions "$1" gt "$2"; }
