# Argument: what follows the name in a package's file name.

if [ -d "$NOTES/finished" ]; then
  for file in "$NOTES"/finished/*; do
    install -m 644 -T "$file" "/output/$(must rpm --query --nosignature --queryformat "%{NAME}$1-%{VERSION}-%{RELEASE}.%{ARCH}.rpm" --package "$file")"
  done
  exit
fi
python3 -I "$FILES/write-spec.py" "$NOTES" "$FILES" > /tmp/python.spec
rm -r "$NOTES"
name=$(rpmspec "${RPM_OPTIONS[@]}" --query --queryformat "%{NAME}$1-%{VERSION}-%{RELEASE}.%{ARCH}.rpm" /tmp/python.spec)
pack /tmp/python.spec "$name"
