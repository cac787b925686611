# Writes the lock file whose path is its argument. What an earlier one chose stays where it can.

export CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS=fallback
if [ -e /previous/Cargo.lock ]; then
  cp /previous/Cargo.lock "/project/$1"
  cargo update --workspace
else
  cargo generate-lockfile
fi
cp "/project/$1" "$OUTPUT"
