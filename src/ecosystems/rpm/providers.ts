import type { Providers } from '../../contracts/need.ts';

export const PROVIDERS: Providers = {
  'command(libtoolize)': ['libtool'],
  'command(ninja)': ['ninja-build'],
  'command(pkg-config)': ['pkgconfig'],
  'command(python3)': ['python3'],
  'command(ruby)': ['ruby'],
  'command(gem)': ['rubygems'],
  'header(ruby.h)': ['ruby-devel'],
  'command(msgfmt)': ['gettext'],
  'command(yacc)': ['byacc'],
  'pkgconfig(python3)': ['python3-devel'],
  'python(setuptools)': ['python3-setuptools'],
  'python(wheel)': ['python3-wheel'],
  'command(pip3)': ['python3-pip'],
  'command(cargo)': ['cargo'],
  'command(go)': ['golang'],
  'command(node)': ['nodejs'],
  'command(npm)': ['npm'],
  'command(pnpm)': ['npm'],
  'command(yarn)': ['npm'],
  'command(bun)': ['npm'],
  // Every system has these, and rpm itself requires a script's interpreter.
  'command(sh)': [],
  'command(bash)': [],
  // These are alternatives, or come in several versions.
  'command(awk)': ['gawk'],
  'command(cc)': ['gcc'],
  'command(c++)': ['gcc-c++'],
  'command(java)': ['java-headless'],
  'command(javac)': ['java-devel'],
  'command(jar)': ['java-devel'],
  'command(mvn)': ['maven'],
  'command(editor)': ['nano'],
  'command(pager)': ['less'],
  'command(nc)': ['nmap-ncat'],
  'command(valac)': ['vala'],

  // Programs need these to run, and no file's name leads to them.
  'python(tkinter)': ['python3-tkinter'],
  'python(ensurepip)': [],
  'python(_gdbm)': [],
  'python(gi._gi_cairo)': ['python3-gobject'],
  'data(certificates)': ['ca-certificates'],
  'data(gstreamer-plugins)': ['gstreamer1-plugins-base', 'gstreamer1-plugins-good'],
  'data(gsettings-backend)': ['dconf'],

  // XML's catalogue has these, under addresses.
  'xml(docbook-dtd)': ['docbook-dtds'],
  'xml(docbook-xsl)': ['docbook-style-xsl'],
};
