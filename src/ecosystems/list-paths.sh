# Of the paths on standard input, prints those that another project could ask for.
list_paths() {
  sed -nE '/\/node_modules\/|\/$/d; s,^\.?/?((usr/)?(s?bin|games|include|lib[^/]*|share/(pkgconfig|cmake|aclocal|perl5))/),path \1,p'
}
