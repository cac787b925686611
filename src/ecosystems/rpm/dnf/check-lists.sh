# Checks the repomd.xml in INDEX against the keys there.

cd "$INDEX"
for key in key*.asc; do gpg --dearmor < "$key"; done > /tmp/keys.gpg
gpgv --keyring /tmp/keys.gpg repomd.xml.asc repomd.xml
