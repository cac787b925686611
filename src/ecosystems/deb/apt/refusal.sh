# Whether apt-get found that a request cannot be met. It ends with 100 after every other error too.
# Arguments: its status, and the file with its words.
is_refusal() {
  [ "$1" = 100 ] && grep -qE -e 'have unmet dependencies:$' -e '^E: .* has no installation candidate' \
    -e '^E: (Unable to (correct problems|satisfy dependencies|locate package)|Unmet dependencies|Broken packages)' \
    -e '^E: (Error, pkgProblemResolver|Essential packages were removed|Removing essential|Packages need to be removed)' "$2"
}
