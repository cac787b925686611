# Runs the rule's script, and leaves the package's script to follow. Arguments: the first one's, then the other's.

rm -rf /build/rpm
stage_sources --link
mkdir /install_root
# shellcheck source=/dev/null
(source "$FILES/build.sh")
shift
cd /project
