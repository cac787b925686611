import type { Providers } from '../../contracts/need.ts';

export const PROVIDERS: Providers = {
  'command(libtoolize)': ['libtool'],
  'command(ninja)': ['ninja-build'],
  'command(pkg-config)': ['pkg-config'],
  'command(python3)': ['python3'],
  'command(perl)': ['perl'],
  'command(msgfmt)': ['gettext'],
  'command(pip3)': ['python3-pip'],
  'command(cargo)': ['cargo'],
  'command(go)': ['golang-go'],
  'command(node)': ['nodejs'],
  'command(npm)': ['npm'],
  'command(pnpm)': ['npm'],
  // Every system has these.
  'command(sh)': [],
  'command(bash)': [],
  'command(awk)': [],
  // These are alternatives, which no list of files has.
  'command(yacc)': ['bison'],
  'command(aclocal)': ['automake'],
  'command(automake)': ['automake'],
  'command(java)': ['default-jre-headless'],
  'command(lua)': ['lua5.4'],
  'command(php)': ['php-cli'],
  'pkgconfig(python3)': ['python3-dev'],
  'python(setuptools)': ['python3-setuptools'],
  'python(build)': ['python3-build'],
  'python(installer)': ['python3-installer'],
  'python(wheel)': ['python3-wheel'],

  // Programs need these to run, and no file's name leads to them.
  'python(tkinter)': ['python3-tk'],
  'python(ensurepip)': ['python3-venv'],
  'python(_gdbm)': ['python3-gdbm'],
  'python(gi._gi_cairo)': ['python3-gi-cairo'],
  'data(certificates)': ['ca-certificates'],
  'data(gsettings-backend)': ['dconf-gsettings-backend | gsettings-backend'],

  // XML's catalogue has these, under addresses.
  'xml(docbook-dtd)': ['docbook-xml'],
  'xml(docbook-xsl)': ['docbook-xsl'],
};
