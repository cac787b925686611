# Follows prelude.sh, for a cross build. apt then reads a relation as it does Build-Depends.

printf 'APT::Architectures:: "%s";\nAPT::Get::Host-Architecture "%s";\n' "$TARGET" "$TARGET" >> "$APT_CONFIG"
