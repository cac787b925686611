import type { Providers } from '../../contracts/need.ts';

export const PROVIDERS: Providers = {
  'command(libtoolize)': ['libtool'],
  'command(ninja)': ['ninja-build'],
  'command(pkg-config)': ['pkgconfig'],
  'command(python3)': ['python3'],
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
  // Every system has these, and rpm itself requires a script's interpreter.
  'command(sh)': [],
  'command(bash)': [],

  // XML's catalogue has these, under addresses.
  'xml(docbook-dtd)': ['docbook-dtds'],
  'xml(docbook-xsl)': ['docbook-style-xsl'],
};
