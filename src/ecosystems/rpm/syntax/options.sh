# Sets RPM_OPTIONS for rpmbuild and rpmspec, from RPM_TARGET, and SPEC to the spec among the job's files.

# shellcheck disable=SC2034
SPEC=$FILES/package.spec
RPM_OPTIONS=(--target "$RPM_TARGET" --define '_topdir /build/rpm' --define '_buildhost mplayer' --define 'use_source_date_epoch_as_buildtime 1')
# These two macros are one setting, from rpm 4.20 and before.
if grep -qs build_mtime_policy /usr/lib/rpm/macros; then RPM_OPTIONS+=(--define 'build_mtime_policy clamp_to_source_date_epoch')
else RPM_OPTIONS+=(--define 'clamp_mtime_to_source_date_epoch 1'); fi
