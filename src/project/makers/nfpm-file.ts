/** Reads nfpm's own file. */
import { posix } from 'node:path';
import type { Expansion } from '../../text/go-template.ts';
import { asText, folderOf, foldersTo, tablesOf, type Table, type Tree } from '../manifests.ts';
import { AS_WRITTEN, yamlIn } from '../yaml.ts';
import { UNRELEASED, sourcesOf } from './contents.ts';
import { NfpmPackage, nfpmFormat, type Dialect } from './nfpm.ts';
import { Keys, emptyRelease, type ReleaseReader, type Wanted } from './release.ts';

const NAME = /(^|\/)(\.?nfpm([-_.][\w.-]+)?|[\w.-]+[-_.]nfpm|\.?nfpm\/[\w.-]+)\.ya?ml$/;

const VARIABLE = /\$(?:\{(\w+)(?::?-([^{}]*))?\}|(\w+))/g;

/** The makers' scripts set the variables. Those for the name, the version and the architecture are known by their names. */
function variablesFor({ architecture, name: own }: Wanted, notes: string[]): Pick<Dialect, 'expand' | 'pattern'> {
  function valueOf(name: string): string | undefined {
    if (/(^|_)(VERSION|VER|SEMVER)$/i.test(name)) return '${version}';
    if (/^((BIN|BINARY|APP|PKG|PACKAGE|PROJECT|SERVICE)_?(NAME)?|NAME)$/i.test(name)) {
      notes.push(`$${name} is taken for ${own}`);
      return own;
    }
    if (/^(\w+_|GO|TARGET)?ARCH$/i.test(name)) return architecture;
    return /^(GO|TARGET)?OS$/.test(name) ? 'linux' : undefined;
  }
  function filled(text: string, otherwise: (name: string) => string): string {
    return text.replace(VARIABLE, (_, braced?: string, usual?: string, bare?: string) => {
      const name = (braced ?? bare)!;
      return valueOf(name) ?? usual ?? otherwise(name);
    });
  }
  return {
    pattern: (text) => filled(text.replace(/^\$\{?(PWD|GITHUB_WORKSPACE|CI_PROJECT_DIR)\}?\//, ''), () => '*'),
    expand(text): Expansion {
      let unknown: string | undefined;
      const whole = filled(text, (name) => (unknown ??= `$${name}`));
      return unknown ? { unknown } : { text: whole };
    },
  };
}

/** Paths count from where the makers run nfpm: the top, or a folder on the way to the file. The most of them lead to a file. */
function baseOf(tree: Tree, path: string, document: Table): string {
  const named = [
    ...tablesOf(document.contents).map(({ src }) => src),
    ...tablesOf([document.scripts]).flatMap(Object.values),
  ].slice(0, 50);
  const found = (base: string): number =>
    named.filter((one) => /^[\w.]/.test(asText(one)) && sourcesOf(tree, posix.join(base, asText(one))).length > 0)
      .length;
  const counts = foldersTo(folderOf(path)).map((base) => ({ base, count: found(base) }));
  return counts.sort((a, b) => b.count - a.count)[0]!.base;
}

export const nfpmFile: ReleaseReader = {
  paths: ({ paths }) =>
    paths.filter(
      (path) => NAME.test(path) && path.split('/').length <= 5 && !UNRELEASED.test(path) && !/workflows\//.test(path),
    ),
  owns: (path) => /\.ya?ml$/.test(path),
  read(tree, path, wanted) {
    const document = yamlIn(tree, path, AS_WRITTEN);
    const [keys, release] = [new Keys(document), emptyRelease(path)];
    const name = /^[^$]+$/.exec(asText(document.name))?.[0] ?? wanted.name;
    const variables = variablesFor({ ...wanted, name }, release.notes);
    const dialect = { format: nfpmFormat(wanted.format), base: baseOf(tree, path, document), ...variables };
    const reader = new NfpmPackage(tree, keys, dialect, release);
    const version = dialect.expand(keys.text('version') ?? '').text;
    release.about = { name: reader.text('name'), version: /\$|^$/.test(version ?? '') ? undefined : version };
    // The triplet says these.
    keys.skip('arch', 'platform');
    reader.read('depends');
    release.unused.push(...keys.unread());
    return keys.has('name') || keys.has('contents') ? [release] : [];
  },
};
