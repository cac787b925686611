# Follows prelude.sh, for a cross build. With FOR_TARGET, apt reads a relation as it does Build-Depends.

echo "APT::Architectures:: \"$TARGET\";" >> "$APT_CONFIG"
[ -z "${FOR_TARGET-}" ] || echo "APT::Get::Host-Architecture \"$TARGET\";" >> "$APT_CONFIG"
