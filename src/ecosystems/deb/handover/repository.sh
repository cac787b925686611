# A flat repository: `deb URL ./`. Release is written elsewhere first, or it would list itself.

cd "$PACKAGES"
apt-ftparchive packages . > "$REPOSITORY/Packages"
cd "$REPOSITORY"
gzip --no-name --keep Packages
apt-ftparchive release . > /tmp/Release
mv /tmp/Release .
