# Many tests find their data by their own file's path, which -trimpath hides.
GOFLAGS=${GOFLAGS//-trimpath/} go test -count=1 "${GO_TEST_FLAGS[@]}" "${GO_TESTED[@]}"
