# Describes the package files that its arguments name, with the functions relations_of and paths_in of an ecosystem's
# handover.sh. Of the paths, it keeps those that another project could ask for.

cd /output
for file; do
  echo "file $file"
  relations_of "./$file"
  paths_in "./$file" |
    sed -nE '/\/node_modules\/|\/$/d; s,^\.?/?((usr/)?(s?bin|games|include|lib[^/]*|share/(pkgconfig|cmake|aclocal|perl5|(gems|rubygems-integration/all)/specifications))/),path \1,p'
done > "$ANSWER"
