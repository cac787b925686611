# Lists those of its arguments that no installed package meets. Only as a spec's BuildRequires does rpm compare their
# versions, and some releases only from the stage -bc on. It knows no groups.

{
  printf '%s\n' 'Name: request' 'Version: 1' 'Release: 1' 'Summary: request' 'License: none'
  for requirement; do [[ $requirement = @* ]] || echo "BuildRequires: ${requirement//%/%%}"; done
  echo %description
} > /tmp/request.spec
rpmbuild -bc --define '_topdir /tmp/top' /tmp/request.spec 2>&1 | tee /tmp/said || grep -q '^error: Failed build dependencies' /tmp/said
sed -n 's/^\t\(.*\) is needed by .*/\1/p' /tmp/said > "$ANSWER"
