# Fills rpm's SOURCES with the project, and with the files of the folders in SOURCE_FOLDERS. Takes cp's way of linking.

stage_sources() {
  mkdir -p /build/rpm
  cp -a "$1" /project /build/rpm/SOURCES
  for folder in $SOURCE_FOLDERS; do
    [ ! -d "/project/$folder" ] || find "/project/$folder/" -maxdepth 1 -xtype f -exec cp --remove-destination -Lpt /build/rpm/SOURCES {} +
  done
}
