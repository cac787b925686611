# Makes apt read the index and nothing of the machine it runs on. Takes the architecture as its first argument.
# The default solver differs between apt's versions, and Ubuntu's phased updates go by the machine's id.

APT=$OUTPUT/apt
mkdir -p "$APT"/etc/apt/{apt.conf.d,preferences.d,sources.list.d,trusted.gpg.d} "$APT"/var/{cache/apt/archives/partial,lib/apt} "$APT/tmp"
: > "$APT/status"
export APT_CONFIG=$APT/config TMPDIR=$APT/tmp LC_ALL=C
cat > "$APT_CONFIG" <<EOF
Dir "$APT";
Dir::State::status "$APT/status";
Dir::State::lists "$INDEX/lists";
Dir::Etc::sourcelist "$INDEX/sources.list";
Dir::Cache::srcpkgcache "$INDEX/cache.bin";
Dir::Cache::pkgcache "";
APT::Architecture "$1";
APT::Architectures { "$1"; };
APT::Install-Recommends "false";
APT::Sandbox::User "root";
APT::Output-Version "0";
APT::Solver "internal";
APT::Get::Always-Include-Phased-Updates "true";
Acquire::Languages "none";
Acquire::ForceHash "SHA256";
Debug::NoLocking "true";
EOF
shift
