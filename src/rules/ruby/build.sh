# Builds a gem, and installs it among the distribution's.

# Many gemspecs ask git for their files, which an unpacked release cannot tell.
if [ ! -e "$PROJECT/.git" ] && grep -q 'ls-files' "./$1" && type -P git > /dev/null; then
  git init -q --bare "$TMP/listed"
  export GIT_DIR=$TMP/listed GIT_WORK_TREE=$PROJECT
  git add --force .
fi
MAKEFLAGS=-j$JOBS noted ruby "$TMP/install.rb" "$1" "$SUBFOLDER" "$BUILD/gems" "$INSTALLED" "$BINDIR" "$TMP/remarks" "${OPTIONS[@]}"
unset GIT_DIR GIT_WORK_TREE
while IFS= read -r remark; do warn "$remark"; done < "$TMP/remarks"
refuse_cross
judge_lock Gemfile.lock

# Rakefiles count on Bundler and on every tool of the developers, so the tests are run without one.
ruby_tests() {
  local -x RUBYLIB
  RUBYLIB=lib:test:$(find "$BUILD/gems" -name gem.build_complete -printf '%h:')
  if [ -n "$(find spec -name '*_spec.rb' -print -quit 2> /dev/null)" ]; then rspec
  elif [ -d test ]; then noted ruby -e 'Dir["test/**/{test_*,*_test}.rb"].sort.each { |file| require "./#{file}" }'
  else echo 'error: the gem has no folder test or spec'; exit 1; fi
}
