# Comes before the package's script, for a spec that reads the project as the build left it. rpm's folder is emptied
# of what the build may have put there, and the build's warnings have been told.

rm -rf /build/rpm "$WARNINGS"
stage_sources --link
cd /project
