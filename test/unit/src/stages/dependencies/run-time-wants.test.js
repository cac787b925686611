import assert from 'node:assert/strict';
import { test } from 'node:test';
import { choose, rowsOf } from '../../../../../src/roots/file-index.ts';
import { requiredByPython } from '../../../../../src/rules/run-time/python-requirements.ts';
import { boundedBy } from '../../../../../src/stages/dependencies/bounds.ts';
import { wantsOfTree } from '../../../../../src/stages/dependencies/run-time-wants.ts';
import { elfFile } from '../../../../support/elf.js';
import { treeOf } from '../../../../support/passes.js';

/** What the files need, less their interpreters. A question mark follows what they can do without. */
const needs = (files) =>
  wantsOfTree(treeOf(files))
    .main.filter(({ need }) => !/^command\((sh|bash|python3|perl|gjs)\)$/.test(need))
    .map(({ need, optional, instead = [] }) => [need, ...instead].join('|') + (optional ? '?' : ''))
    .sort()
    .join(' ');

const script = (interpreter, text, more) => needs({ 'usr/bin/app': `#!/usr/bin/${interpreter}\n${text}\n`, ...more });
const SITE = 'usr/lib/python3/dist-packages';

function table(interpreter, rows) {
  for (const [text, expected] of Object.entries(rows)) assert.equal(script(interpreter, text), expected, text);
}

test('a script needs its interpreter, and git if it is one of its commands', () => {
  assert.equal(needs({ 'usr/bin/git-tidy': '#!/usr/bin/env zsh\n' }), 'command(git) command(zsh)');
});

test("Python's imports count wherever they run on Linux, unless the code can do without them", () => {
  table('python3', {
    'import os, yaml as y; import six\ndef f():\n\timport lxml': 'python(lxml) python(six) python(yaml)',
    'if __name__ == "__main__": from a import (\n  b,\n)': 'python(a)',
    '"""\nimport a\n"""\n# import b\nx = "import c"': '',
    'try:\n  import a\nexcept ImportError:\n  a = None\nelse:\n  import b\nimport c': 'python(a)? python(b)? python(c)',
    'try: import a\nexcept ImportError: pass\ndef f():\n  import a': 'python(a)?',
    'try:\n  import a\nexcept ImportError:\n  sys.exit("install a")': 'python(a)',
    'try:\n  import a\nexcept ImportError:\n  import json as a': 'python(a)?',
    'try:\n  import a\nexcept ImportError:\n  import b': 'python(a)|python(b) python(b)?',
    'with contextlib.suppress(ImportError):\n  import a': 'python(a)?',
    'if sys.platform == "win32":\n  import a\nelif sys.platform == "darwin":\n  import b\nelse:\n  import c':
      'python(c)',
    'if os.name != "posix":\n  import a\nif TYPE_CHECKING:\n  import b': '',
    'if sys.version_info >= (3, 11):\n  import json\nelse:\n  import tomli': '',
    'if args.window:\n  import a': 'python(a)',
    'if backend == "redis":\n  import redis': 'python(redis)?',
    'import tkinter.ttk, venv\nfrom dbm import gnu': 'python(_gdbm) python(ensurepip) python(tkinter)',
    'from urllib import request': 'data(certificates)',
    'subprocess.run(["git", "log"])\nif shutil.which("jq"):\n  os.system("jq .")': 'command(git) command(jq)?',
    'try:\n  Popen(\n    ["jq"] + more)\nexcept OSError:\n  exit_func("no jq")\nwhich("jq")': 'command(jq)',
    'ctypes.CDLL("libmagic.so.1")\nfind_library("c")': 'soname(libmagic.so.1)',
  });
  const many = [...'abcdefghi'].map((name) => `def ${name}():\n  import ${name}\n`).join('');
  assert.match(script('python3', many), /^(python\(\w\)\? ?){9}$/);
});

test('typelibs have the versions that the program requires, and its own typelibs and schemas are no need', () => {
  const text = `import gi\ngi.require_version('Gtk', '3.0')\nfrom . import x\nfrom gi.repository import Gtk, Gdk, Own
Gio.Settings.new("org.gnome.desktop.interface"); Gio.Settings(schema_id="org.app")`;
  const own = { 'usr/lib/app/Own-1.typelib': 'a', 'usr/share/glib-2.0/schemas/a.gschema.xml': '<schema id="org.app">' };
  assert.equal(
    script('python3', text, own),
    'data(gsettings-backend) python(gi) schema(org.gnome.desktop.interface) typelib(Gdk-3.0) typelib(Gtk-3.0)',
  );
  table('gjs', {
    "import 'gi://Gst';": 'data(gstreamer-plugins) typelib(Gst)',
    "import Gtk from 'gi://Gtk?version=4.0';\nconst { Gio, Gtk } = imports.gi;": 'typelib(Gio) typelib(Gtk-4.0)',
  });
});

test("a Python project's modules count as far as its programs reach them", () => {
  const files = (metadata) => ({
    [`${SITE}/app-1.dist-info/METADATA`]: metadata,
    [`${SITE}/app-1.dist-info/entry_points.txt`]: '[console_scripts]\napp = app.cli:main\n',
    [`${SITE}/app/__init__.py`]: '',
    [`${SITE}/app/cli.py`]: 'from . import yaml\ndef main():\n  import numpy\n  from .gui import show',
    [`${SITE}/app/yaml.py`]: 'import yaml',
    [`${SITE}/app/gui.py`]: 'import tkinter',
    [`${SITE}/app/testing.py`]: 'import pytest',
  });
  assert.equal(needs(files('Name: app\n')), 'python(numpy) python(tkinter) python(yaml)');
  assert.equal(needs(files('Requires-Dist: numpy; extra == "fast"\n')), 'python(numpy)? python(tkinter) python(yaml)');
});

test("plugins that are loaded by a computed name need the system's parts, and may use undeclared modules", () => {
  const files = {
    [`${SITE}/app/__init__.py`]: 'importlib.import_module("." + name)',
    [`${SITE}/app/pdf.py`]: 'import numpy\nfrom gi.repository import Poppler',
  };
  assert.equal(script('python3', 'import app', files), 'python(gi) python(numpy)? typelib(Poppler)');
});

test('Python that a wrapper starts is read too, and so is the own code of a bundle', () => {
  const code = 'import tkinter, yaml\ncmd = ["ffmpeg", "-i", path]';
  assert.equal(
    script('sh', 'exec python3 /usr/share/app/main.py', {
      'usr/share/app/main.py': code,
      'usr/share/app/b.py': 'import b2',
    }),
    'command(ffmpeg) python(tkinter) python(yaml)',
  );
  const site = 'usr/lib/app/environment/lib/python3.11/site-packages';
  const bundle = {
    'usr/bin/app': '-> ../lib/app/environment/bin/app',
    'usr/lib/app/environment/bin/app': '#!/usr/lib/app/environment/bin/python3\nfrom app import main',
    [`${site}/app/__init__.py`]: code,
    [`${site}/yaml/__init__.py`]: 'os.system("other")',
  };
  assert.equal(needs(bundle), 'command(ffmpeg) python(tkinter)');
});

test('a shell script needs the commands that it starts, unless it tests for them', () => {
  table('bash', {
    'a=$(jq . "$(rsync "x)")" | sed 1d) b=(one two)\nX=1 exec nice -n 5 mpv `bc`':
      'command(bc) command(jq) command(mpv) command(rsync)',
    'show() { echo "not this"; }\nfunction other {\n fzf; }\nshow; other # nor this': 'command(fzf)',
    "cat <<-'EOF' | jq\n\tprose here\n\tEOF\nbc <<< words": 'command(bc) command(jq)',
    'case $1 in\n get|put) rsync ;;\n (mpv) mpv ;;\n *) ;;\nesac\njq': 'command(jq) command(mpv)? command(rsync)',
    'case $(uname) in Darwin*) aa ;; Linux) bb ;; esac\nif [[ $OSTYPE = darwin* ]]; then cc; else dd2; fi':
      'command(bb) command(dd2)',
    'if command -v bat > /dev/null; then bat; fi\ntype jq && jq': 'command(bat)? command(jq)?',
    'command -v jq > /dev/null || { echo no; exit 1; }\nif ! hash bc; then\n exit 2\nfi': 'command(bc) command(jq)',
    'if command -v aria2c; then aria2c; elif command -v axel; then axel; else exit 1; fi':
      'command(aria2c) command(axel)?',
    'for name in one two; do ((n += three)); [[ a && four ]]; echo $((five * (six))); done 2> seven': '',
    'GPG="${GPG:-gpg}"\n"$GPG" -d; $other; MODE=fast': 'command(gpg)',
    'show_sway() { swaymsg; }\n"show_$1"; [ -n "$A" ] && qdbus > /dev/null 2>&1': 'command(qdbus)? command(swaymsg)?',
    ': "${A:="gpg"}"\nf() { local b=jq; $b; $A; }; f': 'command(gpg) command(jq)',
    'curl https://example.org': 'command(curl) data(certificates)',
  });
  assert.equal(
    script('sh', 'helper; shared', { 'usr/lib/app/helper': '#!/bin/sh\n', 'usr/lib/app/a.sh': 'shared() { :; }' }),
    '',
  );
});

test("Perl's modules count outside eval", () => {
  table('perl', {
    'use strict;\nuse JSON::PP qw(a);\nsub f {\n  require DBI;\n  eval { require Term::Size; };\n  system("git", 1);\n}\n=head1 A\n\nuse Not;\n\n=cut':
      'command(git) perl(DBI) perl(JSON::PP) perl(Term::Size)?',
    'use warnings;\nuse lib "a"; # why\nuse constant {\n  A => 1 };\nuse overload\n  "+" => 1;\nuse if $a, "b";\nuse vars qw($c);':
      'perl(constant) perl(if) perl(lib) perl(overload) perl(vars)',
  });
});

test('a compiled program needs the libraries that it opens, and certificates if it checks them', () => {
  const program = (text) =>
    needs({
      'usr/bin/app': Buffer.concat([elfFile({ bits: 64, little: true, tags: [[1, 'libz.so.1']] }), Buffer.from(text)]),
    });
  assert.equal(
    program('\0dlopen\0libz.so.1\0calibratelibX11.so.6libglib-2.0.so.0\0libcuda.so.1\0libX11.so.5\0'),
    'soname(libX11.so.6)|soname(libX11.so.5) soname(libglib-2.0.so.0)',
  );
  assert.equal(program('\0libX11.so.6\0/etc/ssl/certs'), 'data(certificates)');
});

test('typelibs and sonames lead to the package of their version, or of the latest', () => {
  const lib = 'usr/lib/x86_64-linux-gnu';
  const lines = ['3.0', '4.0'].map(
    (version) => `${lib}/girepository-1.0/Gtk-${version}.typelib  a/gir1.2-gtk-${version}\n`,
  );
  const index = Buffer.from(`\n${rowsOf(`${lines.join('')}${lib}/libz.so.1  libs/zlib1g\n`)}`);
  const found = ['typelib(Gtk-3.0)', 'typelib(Gtk)', 'soname(libz.so)', 'soname(libz.so.2)'];
  assert.deepEqual(
    found.map((need) => choose(index, need, false)?.package),
    ['gir1.2-gtk-3.0', 'gir1.2-gtk-4.0', 'zlib1g', undefined],
  );
});

test("a requirement's marker is decided for the release's Python", () => {
  const markers = [
    '',
    '; extra == "a"',
    '; python_version < "3.11"',
    '; python_version < "3.9"',
    '; os_name == "nt"',
    '; (sys_platform != "win32" or os_name == "nt") and python_version >= "3"',
  ];
  const metadata = markers.map((marker, number) => `Requires-Dist: a${number}>=1${marker}\n`).join('');
  const names = (text, isList) =>
    requiredByPython(text, isList, '3.9')
      .sightings.map(({ need }) => need)
      .slice(0, -1)
      .join(' ');
  assert.equal(names(`${metadata}\nRequires-Dist: prose`, false), 'python(a0) python(a2) python(a5)');
  assert.equal(names('a\n\n[:python_version < "3.11"]\nb\n\n[more]\nc\n', true), 'python(a) python(b)');
});

test("a requirement's bounds reach the package, and one that the release cannot meet is named", () => {
  function bounded(requirement, version) {
    const [want] = requiredByPython(`Requires-Dist: ${requirement}`, false, '3.13').sightings;
    const { requirements, warning } = boundedBy({ ...want, from: 'f' }, { package: 'p', version }, 'r');
    return [requirements.join(', '), warning?.replace(/, so .*bundle = true.*/, '')];
  }
  assert.deepEqual(bounded('a[x] (<3,>=2.1.0)', '1:2.5-1'), ['p >= 1:2.1, p < 1:3', undefined]);
  assert.deepEqual(bounded('a~=2.1.3', '2.1.4+ds-1'), ['p >= 2.1.3, p < 2.2', undefined]);
  assert.deepEqual(bounded('a!=2', '2.5-1'), ['p', undefined]);
  assert.deepEqual(bounded('a>=24.2', '23.0-1'), ['p >= 24.2', 'f requires a >= 24.2, but r has p 23.0']);
  assert.deepEqual(bounded('a>=1,<2', '2.0-1'), ['p >= 1', 'f requires a < 2, but r has p 2.0']);
});
