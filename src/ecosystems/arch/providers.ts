import type { Providers } from '../../contracts/need.ts';

export const PROVIDERS: Providers = {
  // base-devel has these.
  'command(autoconf)': [],
  'command(automake)': [],
  'command(libtoolize)': [],
  'command(pkg-config)': [],

  'command(sh)': ['sh'],
  'command(bash)': ['bash'],
  'command(python3)': ['python'],
  'command(pip3)': ['python-pip'],
  'command(ruby)': ['ruby'],
  'command(gem)': ['rubygems'],
  'header(ruby.h)': ['ruby'],
  'command(cargo)': ['rust'],
  'command(go)': ['go'],
  'command(node)': ['nodejs'],
  'command(npm)': ['npm'],
  'command(pnpm)': ['npm'],
  'command(yarn)': ['yarn'],
  'command(bun)': ['bun'],
  'command(java)': ['java-runtime-headless'],
  'command(javac)': ['jdk-openjdk'],
  'command(jar)': ['jdk-openjdk'],
  'command(editor)': ['nano'],
  'command(pager)': ['less'],
  'command(valac)': ['vala'],
  'pkgconfig(python3)': ['python'],
  'python(setuptools)': ['python-setuptools'],
  'python(build)': ['python-build'],
  'python(installer)': ['python-installer'],
  'python(wheel)': ['python-wheel'],

  // Programs need these to run, and no file's name leads to them.
  'python(tkinter)': ['tk'],
  'python(ensurepip)': [],
  'python(_gdbm)': [],
  'python(gi._gi_cairo)': ['python-cairo'],
  'data(certificates)': ['ca-certificates'],
  'data(gstreamer-plugins)': ['gst-plugins-base', 'gst-plugins-good'],
  'data(gsettings-backend)': ['dconf'],

  // XML's catalogue has these, under addresses.
  'xml(docbook-dtd)': ['docbook-xml'],
  'xml(docbook-xsl)': ['docbook-xsl'],
};
