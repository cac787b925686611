import assert from 'node:assert/strict';
import { test } from 'node:test';
import { choose, defaultsFor, modulesIn, rowsOf } from '../../../../src/roots/file-index.ts';

const LIB = 'usr/lib/x86_64-linux-gnu';
const table = Buffer.from(
  `\n${rowsOf(`\
usr/bin/flex                 devel/flex,devel/flex-old
usr/bin/lua5.3               interpreters/lua5.3
usr/bin/lua5.4               interpreters/lua5.4
usr/bin/luarocks             interpreters/luarocks
usr/bin/vim.basic            editors/vim
usr/bin/vim.tiny             editors/vim-tiny
usr/bin/valac                devel/valac-bin
usr/share/maven/bin/mvn      java/maven
usr/include/jpeglib.h        libdevel/libjpeg62-turbo-dev
usr/include/boost/any.hpp    libdevel/libboost1.83-dev,libdevel/libboost1.88-dev
usr/share/doc/libjpeg-dev/copyright libdevel/libjpeg-dev
usr/share/doc/libboost-dev   libdevel/libboost-dev
usr/include/other/zlib.h     libdevel/aaa
usr/include/zlib.h           libdevel/zlib1g-dev,devel/libz-mingw-w64
usr/include/glib-2.0/glib.h  libdevel/libglib2.0-dev
usr/include/x86_64-linux-gnu/curl/curl.h libdevel/libcurl4-gnutls-dev,libdevel/libcurl4-openssl-dev
${LIB}/cmake/Qt6Gui/Qt6GuiConfig.cmake libdevel/qt6-base-dev
${LIB}/libz.so               libdevel/zlib1g-dev
${LIB}/libz.so.1             libs/zlib1g
${LIB}/pkgconfig/lua5.4.pc   libdevel/liblua5.4-dev
${LIB}/pkgconfig/zlib.pc     libdevel/zlib1g-dev
usr/lib64/pkgconfig/ogg.pc libogg-devel
usr/lib/python3.13/json/__init__.py python/libpython3.13-stdlib
usr/lib/python3/dist-packages/PyYAML-6.0.dist-info/METADATA python/python3-yaml
usr/lib/python3/dist-packages/yaml/__init__.py python/python3-yaml
usr/share/aclocal/ax_pthread.m4 devel/autoconf-archive
usr/share/aclocal/gtk-3.0.m4 libdevel/libgtk-3-dev
usr/share/aclocal/glib-gettext.m4 libdevel/libglib2.0-dev
usr/share/aclocal/sdl2.m4    libdevel/libsdl2-dev
usr/share/doc/a/zlib.h       doc/a
usr/share/perl5/JSON/PP.pm   perl/libjson-pp-perl
`)}`,
);

test('each kind of need leads to the usual package', () => {
  const packages = {
    'command(flex)': 'flex',
    'header(zlib.h)': 'zlib1g-dev',
    'header(curl/curl.h)': 'libcurl4-openssl-dev',
    'library(z)': 'zlib1g-dev',
    'pkgconfig(ogg)': 'libogg-devel',
    'cmake(Qt6Gui)': 'qt6-base-dev',
    'cmake(ZLIB)': 'zlib1g-dev',
    'cmake(Lua)': 'liblua5.4-dev',
    'python(yaml)': 'python3-yaml',
    'python(pyyaml)': 'python3-yaml',
    'perl(JSON::PP)': 'libjson-pp-perl',
    'm4(AX_PTHREAD)': 'autoconf-archive',
    'm4(AM_PATH_SDL2)': 'libsdl2-dev',
    'm4(AM_PATH_GTK_3_0)': 'libgtk-3-dev',
    'm4(AM_GLIB_GNU_GETTEXT)': 'libglib2.0-dev',
    'header(lib.h)': undefined,
    'header(glib.h)': undefined,
  };
  for (const [need, name] of Object.entries(packages)) assert.equal(choose(table, need, false)?.package, name, need);
});

test('a header that a build has missed may lie in a folder of its own', () => {
  assert.equal(choose(table, 'header(glib.h)', true).package, 'libglib2.0-dev');
});

test("a module of the interpreter's own is marked", () => {
  assert.deepEqual(
    ['json', 'yaml'].map((name) => choose(table, `python(${name})`, false).builtIn),
    [true, undefined],
  );
});

test('a command that only a link makes leads to the package of its target, if the need is certain', () => {
  const chosen = (loosely) =>
    ['mvn', 'lua', 'vim', 'luar'].map((name) => choose(table, `command(${name})`, loosely)?.package);
  assert.deepEqual(chosen(true), ['maven', 'lua5.4', 'vim', undefined]);
  assert.deepEqual(chosen(false), [undefined, undefined, undefined, undefined]);
});

test("a package that is a part or a version of another has the other's name to try", () => {
  const defaults = (need) => defaultsFor(table, need, choose(table, need, false).package);
  assert.deepEqual(defaults('header(boost/any.hpp)'), {
    names: ['libboost-dev'],
    holders: ['libboost1.83-dev', 'libboost1.88-dev'],
  });
  assert.deepEqual(
    ['command(valac)', 'header(jpeglib.h)', 'pkgconfig(lua5.4)', 'header(zlib.h)'].map((need) => defaults(need).names),
    [['valac'], ['libjpeg-dev'], [], []],
  );
});

test('the modules of pkg-config are listed', () => assert.deepEqual(modulesIn(table), ['lua5.4', 'ogg', 'zlib']));

test("on Fedora, a library's stand-in may be its only package, and an earlier Python has headers too", () => {
  const fedora = Buffer.from(
    `\n${rowsOf(`\
usr/include/cryptopp/zlib.h cryptopp-devel
usr/include/zlib.h zlib-ng-compat-devel
usr/lib64/pkgconfig/zlib.pc zlib-ng-compat-devel
usr/include/SDL/SDL.h sdl12-compat-devel
usr/include/SDL2/SDL.h sdl2-compat-devel
usr/include/SDL3/SDL.h SDL3-devel
usr/include/lua.h compat-lua-devel,lua-devel
usr/include/python3.9/Python.h python3.9
usr/include/python3.13/Python.h python3.13-devel
usr/include/python3.14/Python.h python3-devel
`)}`,
  );
  assert.deepEqual(
    ['zlib.h', 'SDL.h', 'SDL3/SDL.h', 'lua.h', 'Python.h'].map(
      (name) => choose(fedora, `header(${name})`, true).package,
    ),
    ['zlib-ng-compat-devel', 'sdl2-compat-devel', 'SDL3-devel', 'lua-devel', 'python3-devel'],
  );
  assert.deepEqual(modulesIn(fedora), ['zlib']);
});
