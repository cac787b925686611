# apt 3 prefers sqv, which refuses keys that were certified with SHA-1, such as the one that signs Ubuntu's older releases.
# The cache names each list by its size and time, so the times are final before it is built. It spares each solve 2 s.

if command -v gpgv > /dev/null; then set -- "$@" -oAPT::Key::GPGVCommand=gpgv; fi
apt-get update -q -o Dir::Etc::sourcelist="$FILES/sources.list" -o Dir::Cache::srcpkgcache= -o pkgCacheFile::Generate=false \
  -o APT::Update::Error-Mode=any -o Acquire::Retries=3 "$@"
rm -rf "$INDEX"/lists/{auxfiles,lock}
touch -d @1 "$INDEX"/lists/*
apt-cache gencaches -qq
