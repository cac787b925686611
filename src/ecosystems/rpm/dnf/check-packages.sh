# Each repository has a keyring of its own. At rpm's default level, an unsigned package would pass.

cd "$OUTPUT"
for number in *; do
  keys=(rpmkeys --dbpath "/tmp/keys$number" --define '_pkgverify_level all')
  "${keys[@]}" --import "$INDEX"/"$number"/key*.asc
  "${keys[@]}" --checksig "$number"/*.rpm | tee -a /tmp/verdicts || touch /tmp/refused
done
mv /tmp/verdicts .
[ ! -e /tmp/refused ]
