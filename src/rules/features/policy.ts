/** What a packager gives a build, and what not. It goes by the names that projects use, which no distribution owns. */
import type { Feature } from '../../contracts/feature.ts';
import { partsOf, type Need } from '../../contracts/need.ts';
import type { SourceView } from '../../project/source-view.ts';

const anyOf = (text: string): RegExp => new RegExp(`^(${text.trim().split(/\s+/).join('|')})$`, 'i');

/** They make manual pages, translations and completions. */
const GENERATORS = anyOf(String.raw`
  scdoc asciidoctor asciidoc a2x xmlto xsltproc pandoc ronn lowdown txt2tags sphinx-build makeinfo mandoc marked-man
  [\w-]+2x?-?man(\.py)? db2x_\w+ argparse-manpage
  msgfmt msgmerge xgettext intltool-\w+ itstool po4a(-translate)? lrelease complgen`);

/** They make code or data that a build otherwise goes without. */
const HELPERS = anyOf(
  'pkg-config nasm yasm wayland-scanner glib-compile-\\w+ gdbus-codegen g-ir-scanner vapigen sassc',
);

export const isGenerator = (command: string): boolean => GENERATORS.test(command);

/** A build looks for many other programs: its own tools by several names, linters, and those that tests run. */
export function isWorthHaving(need: Need): boolean {
  const [kind, name] = partsOf(need);
  if (kind === 'command') return isGenerator(name) || HELPERS.test(name);
  // meson's script renames what is hidden.
  return !FOREIGN.test(bareName(need)) && !name.startsWith('without-');
}

const FOR_TESTS = anyOf(String.raw`
  cmocka check g(oogle)?test(_main)? gmock(_main)? catch\d? criterion cppunit(est)? cpputest b?cunit doctest unity atf(-c.*)? subunit
  unittest\+\+ umockdev.* (qt\d)(quick)?test boost_unit_test_framework \w+_wrapper tap theft rapidcheck`);

const FOR_DEVELOPERS = anyOf(String.raw`
  doxygen gtk-?doc gi-docgen hotdoc valadoc.* latex sphinx git subversion hg mercurial benchmark valgrind memcheck
  [gl]cov dmalloc(th)? efence duma (a|ub|t|l)san profiler tcmalloc.* gperftools sysprof-capture.* tracy clang-?(format|tidy) cppcheck ccache`);

/** Other systems' own, which a distribution may have in a layer of emulation or by chance. */
const FOREIGN = anyOf(String.raw`
  kvm kqueue epoll-shim inotify devstat kstat proc procstat prop geom sysinfo elogind ossaudio wine.* android.* d3d\w* dxgi
  winpthreads? util vis ndir vfork varargs minix os2? ieeefp standards libc thread synch port procfs project priv ucred
  socket bind nsl dld svld ucb bsd-compat crypt_i x sec gnugetopt iberty gnuregex regex malloc c?posix mingw\w* argp obstack fts
  ac_nonexistent conftest corefoundation coreaudio gnustep.* objc cuda\w* matlab`);

/** In lower case, and without what only says that it is a library or a header. */
export function bareName(need: Feature['need']): string {
  const name = need.slice(need.indexOf('(') + 1, -1).toLowerCase();
  return name.replace(/^sys\//, '').replace(/^lib(?=..)|\/.*|\.h(pp)?$/g, '');
}

/** `tests` says that the project's tests are to run. */
export const isUnwanted = (need: Need, tests: boolean): boolean =>
  FOR_DEVELOPERS.test(bareName(need)) || (!tests && FOR_TESTS.test(bareName(need)));

/** The generators that would make no manual page of a project. */
export function idleIn(source: SourceView): Need[] {
  const hasPages = source
    .matching(/(^|\/)conf\.py(\.in|\.cmake)?$/)
    .some((path) => /^[ \t]*man_pages\b/m.test(source.text(path)));
  return hasPages ? [] : ['command(sphinx-build)'];
}

/** A program takes one of each line: the first that it looks for. Those after the slash are a last resort. */
const RIVALS = [
  String.raw`gtk4.*|gtkmm-4.*|adwaita-1 g[dt]k(\+|mm)?(-[a-z]+\d*)?-3\.0|gtk3 qt6.* qt5.* / g[dt]k(\+|mm)?(-[a-z]+\d*)?-2\.[04]|gtk2 qt4|qt(core|gui)`,
  'sdl3.* sdl2.* / sdl(_.*)?',
  'openssl|ssl|crypto gnutls / mbed(tls|crypto|x509) wolfssl nss bearssl tls|ressl',
  'readline edit|editline',
  String.raw`n?cursesw?\d?|tinfow?|terminfo / slang pdcurses termcap`,
  'systemd / basu',
  'pcre2.* / pcre(posix)?',
  'fuse3 / fuse',
  String.raw`usb-1\.0 / usb`,
  '(image)?magick.* graphicsmagick.*',
  String.raw`luajit lua-?5\.?4 lua-?5\.?3 lua-?5\.?2 lua-?5\.?1`,
].map((line) => line.split(' ').map(anyOf));

const placeIn = (family: RegExp[], name: string): number => family.findIndex((member) => member.test(name));

export function areRivals(one: Need, other: Need): boolean {
  return RIVALS.some((family) => {
    const [a, b] = [placeIn(family, bareName(one)), placeIn(family, bareName(other))];
    return a >= 0 && b >= 0 && a !== b;
  });
}

export const isLastResort = (need: Need): boolean =>
  RIVALS.some((family) => placeIn(family, '/') > 0 && placeIn(family, bareName(need)) > placeIn(family, '/'));

/** What a generator reads, and its package does not bring. */
export function companionsOf(need: Need): Need[] {
  return /^command\((xsltproc|xmlto|a2x)\)$/.test(need) ? ['xml(docbook-xsl)', 'xml(docbook-dtd)'] : [];
}

/** The words of a setting's name, without those that any has. */
const topicOf = (name: string): string =>
  name
    .toLowerCase()
    .replaceAll('_', '-')
    .replace(/^(.*-)?(enable|with|build|install|generate|gen|use)-/, '');

const SHIPPED =
  /^([a-z\d]+-)?(mans?|man-?(pages?|docs?)|nls|i18n|translations|((bash|zsh|fish|shell)-?)?completions?)$/;
const TESTS = /^((unit|installed)-?)?test(s|ing|suite)?$/;
const ASIDE = /^(examples?|samples|demos?|bench(marks?)?|fuzz(ers?|ing)?|gtk-?doc|doxygen(-docs?)?|api-?docs?)$/;

/** What a setting of the project is for, where a packager would change it. */
export function purposeOf(name: string, description = ''): 'shipped' | 'tests' | 'aside' | undefined {
  if (/(^|[-_])(disable|no|without|skip|update|regen\w*|prebuilt|compress\w*|html|pdf)[-_]/i.test(name))
    return undefined;
  const topic = topicOf(name);
  const isManual = /^(docs?|documentation)$/.test(topic) && /\bman(ual)?[ -]?pages?\b/i.test(description);
  if (SHIPPED.test(topic) || isManual) return 'shipped';
  return TESTS.test(topic) ? 'tests' : ASIDE.test(topic) ? 'aside' : undefined;
}

/** Whether a build file is one of tests or examples. */
export const liesAside = (path: string): boolean =>
  /(^|\/)((unit[-_]?)?tests?|testing|testsuite|regress|examples?|samples?|demos?|fuzz\w*|bench\w*)\//i.test(path);
