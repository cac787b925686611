# rpmlint exits with 64 to 66 when it has found an error. Packages are signed after this, if at all.
# With ELSEWHERE it is Debian's, which has openSUSE's policy and no list of licences or words. The checks that Fedora's
# settings switch off are then left out, and so is the one for a hash table that only old loaders read.

# rpmlint forgets each package before the next, and so takes a development package's links to lead nowhere.
filters=(no-signature no-library-dependency-for)
if [ -n "${ELSEWHERE-}" ]; then
  filters+=(invalid-license spelling-error 'unable to load' no-group-tag no-packager-tag no-major-in-name requires-on-release
    outside-libdir-files non-versioned-file-in-library-package executable-in-library-package library-without-ldconfig
    '(manpage|infopage)-not-compressed bz2 .*\.gz' info-files-without-install-info '\S+ /usr/lib/debug/' missing-hash-section)
fi
rpmlint "$@" > /tmp/findings || [[ $? = 6[4-6] ]]
grep -E '^\S+: [EW]: ' /tmp/findings | grep -vE ": [EW]: ($(IFS='|' && echo "${filters[*]}"))" > "$ANSWER" || [ $? = 1 ]
