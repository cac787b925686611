/**
 * The table of a distribution's files that can meet a need. Each line is a kind and a name in lower case, the file's
 * path, and the packages that have it, parted by tabs.
 */
import type { NeedKind } from '../../contracts/need.ts';

/** A line of a list of files, as in Debian's Contents, in a folder that counts. It is the quick test of millions. */
const CANDIDATE =
  /^(?:usr\/(?:include\/|s?bin\/|games\/|share\/(?:aclocal\/|pkgconfig\/|perl5?\/|\S*?(?=[Cc]onfig\.cmake\s))|lib(?:64)?\/(?:python3|perl5\/|(?:[\w-]+-linux-\w+\/)?(?:lib[^/\s]*(?=\s)|pkgconfig\/|perl|\S*?(?=[Cc]onfig\.cmake\s))))|s?bin\/)\S* +\S+$/gm;

const LIB = String.raw`usr/lib(?:64)?(?:/[\w-]+-linux-\w+)?`;
const PYTHON = String.raw`usr/lib(?:64)?/python3[.\d]*/(?:(?:site|dist)-packages/|lib-dynload/)?`;
const PERL = String.raw`(?:usr/share|${LIB})/perl(?:5|-base)?/(?:5\.[\d.]+/)?(?:(?:vendor|core)_perl/)?`;

/** The first group that matches is the name. */
const SHAPES: [NeedKind, RegExp][] = [
  ['header', /^usr\/include\/(?:.*\/)?([^/]+\.(?:h|hh|hpp|hxx|H))$|^usr\/include\/(?:.*\/)?([A-Z]\w+)$/],
  ['command', /^(?:usr\/)?(?:s?bin|games)\/(?:(?:vendor|core)_perl\/)?([^/]+)$/],
  ['pkgconfig', new RegExp(String.raw`^(?:usr/share|${LIB})/pkgconfig/([^/]+)\.pc$`)],
  ['cmake', /\/([^/]+?)(?:Config|-config)\.cmake$/],
  ['library', new RegExp(String.raw`^${LIB}/lib([^/]+)\.(?:so|a)$`)],
  ['m4', /^usr\/share\/aclocal\/([^/]+)\.m4$/],
  [
    'python',
    new RegExp(
      String.raw`^${PYTHON}(?:(\w+)(?:/__init__\.py|\.py|(?:\.[\w-]+)?\.so)|([\w.]+)(?:-[^/]*)?\.(?:dist|egg)-info(?:/METADATA|/PKG-INFO)?)$`,
    ),
  ],
  ['perl', new RegExp(String.raw`^${PERL}([\w/]+)\.pm$`)],
];

/** Python takes -, _ and . in a name for the same. */
function keyOf(kind: NeedKind, name: string): string {
  return `${kind}:${kind === 'python' ? name.replace(/[-_.]+/g, '_') : name}`.toLowerCase();
}

/** The table's lines for some whole lines of a list of files. */
export function rowsOf(lines: string): string {
  let rows = '';
  for (const line of lines.match(CANDIDATE) ?? []) {
    const path = line.slice(0, line.indexOf(' '));
    for (const [kind, shape] of SHAPES) {
      const match = shape.exec(path);
      if (!match) continue;
      // Debian puts a section before each package.
      const packages = line.slice(line.lastIndexOf(' ') + 1).replace(/[^,]*\//g, '');
      rows += `${keyOf(kind, match[1] ?? match[2]!)}\t${path}\t${packages}\n`;
      break;
    }
  }
  return rows;
}

export interface Row {
  path: string;
  package: string;
}

/** A table starts with an empty line. */
export function rowsFor(table: Buffer, kind: NeedKind, name: string): Row[] {
  const start = `\n${keyOf(kind, name)}\t`;
  const rows: Row[] = [];
  for (let at = table.indexOf(start); at >= 0; at = table.indexOf(start, at + 1)) {
    const [, path = '', packages = ''] = table.toString('latin1', at + 1, table.indexOf('\n', at + 1)).split('\t');
    rows.push(...packages.split(',').map((one) => ({ path, package: one })));
  }
  return rows.filter((row) => /^\w[\w.+@-]*$/.test(row.package));
}
