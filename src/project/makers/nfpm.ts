/** Reads one package in nfpm's terms, which GoReleaser's `nfpms` share. */
import { posix } from 'node:path';
import type { Expansion } from '../../text/go-template.ts';
import { tableOf, type Tree } from '../manifests.ts';
import { addCopies, commonFolder, isPattern, type Placing } from './contents.ts';
import type { Entry, Keys, RelationKind, Release } from './release.ts';

/** nfpm's names for mplayer's formats, and its other formats. */
const FORMATS: Record<string, string> = { deb: 'deb', rpm: 'rpm', arch: 'archlinux' };
const ALL_FORMATS = [...Object.values(FORMATS), 'apk', 'ipk', 'msix', 'msi', 'termux.deb', 'srpm'];

export const nfpmFormat = (format: string): string => FORMATS[format] ?? format;

const SCRIPTS = { preinstall: 'preinst', postinstall: 'postinst', preremove: 'prerm', postremove: 'postrm' };
const FORMATS_SCRIPTS = {
  templates: 'templates',
  config: 'config',
  preupgrade: 'before-upgrade',
  postupgrade: 'after-upgrade',
};

/** In decimal, these are 400, 440, 444, 555, 600, 640, 644, 660, 664, 700, 750, 755, 770, 775 and 777. */
const DECIMAL_MODES = [256, 288, 292, 365, 384, 416, 420, 432, 436, 448, 488, 493, 504, 509, 511];

export interface Dialect {
  /** nfpm's name for it. */
  format: string;
  /** The folder from which paths count. */
  base: string;
  expand(text: string): Expansion;
  /** As `expand`, with a * for what cannot be told. */
  pattern(text: string): string;
}

/** A first line that stands alone is the summary. Else the lines are those of a paragraph. */
export function wordsOf(description = ''): Release['about'] {
  const [, first, rest] = /^(.*[^,\n])\n(\s*[A-Z\n].*(?:\n.*)*)$/.exec(description.trim()) ?? [];
  const isTitle = first && !/\b(an?|the|and|or|of|for|to|with|by|in|on|from)$/.test(first);
  return isTitle ? { summary: first, description: rest } : { summary: description, description };
}

export class NfpmPackage {
  /** The format's own values, and the tables of what only that format has. */
  private readonly override: Keys;
  private readonly specific: Keys[];

  constructor(
    private readonly tree: Tree,
    private readonly keys: Keys,
    private readonly dialect: Dialect,
    private readonly release: Release,
  ) {
    const others = ALL_FORMATS.filter((format) => format !== dialect.format);
    this.override = keys.below('overrides').below(dialect.format);
    this.specific = [this.override, keys].map((one) => one.below(dialect.format));
    for (const one of [keys, keys.below('overrides'), this.override]) one.skip(...others);
  }

  /** The first of some tables that has a key. Its value takes the place of the others'. */
  private holder(key: string, tables = [this.override, this.keys]): Keys {
    const holder = tables.find((one) => one.has(key)) ?? tables.at(-1)!;
    for (const other of tables.filter((one) => one !== holder)) other.skip(key);
    return holder;
  }

  private expanded(text: string | undefined, key: string): string | undefined {
    const expansion = text === undefined ? undefined : this.dialect.expand(text);
    if (expansion?.unknown) this.release.unused.push(`${key} (it needs ${expansion.unknown})`);
    return expansion?.text?.trim() || undefined;
  }

  text(key: string, holder = this.holder(key)): string | undefined {
    return this.expanded(holder.text(key), holder.nameOf(key));
  }

  private texts(key: string, holder = this.holder(key)): string[] {
    return holder.texts(key).flatMap((text) => this.expanded(text, holder.nameOf(key)) ?? []);
  }

  private modeOf(info: Keys): number | undefined {
    const text = info.text('mode');
    if (text === undefined || /^0+$/.test(text)) return undefined;
    if (DECIMAL_MODES.includes(Number(text)) && !text.startsWith('0')) return Number(text);
    const digits = /^(?:0o?)?([0-7]{3,4})$/.exec(text)?.[1];
    if (!digits) this.release.unused.push(`${info.nameOf('mode')} (${text})`);
    else if (!text.startsWith('0')) this.release.notes.push(`the mode ${text} is taken for octal`);
    return digits ? parseInt(digits, 8) : undefined;
  }

  private placingOf(from: string, to: string, isTree: boolean): Placing {
    return (match, all) => {
      if (to.endsWith('/') && !isTree) return to + posix.basename(match);
      const top = match !== from && isPattern(from) ? commonFolder(all) : from;
      return posix.join(to, posix.relative(`/${top}`, `/${match}`)).replace(/\/$/, '');
    };
  }

  private pathOf(text: string): string {
    const path = this.dialect.pattern(text).trim();
    return (/^[/*]/.test(path) ? posix.normalize(path) : posix.join(this.dialect.base, path)).replace(/(?<=.)\/$/, '');
  }

  private add(type: string, source: string, destination: string, more: Omit<Entry, 'to'> = {}): void {
    const { release, tree } = this;
    const { text, unknown } = this.dialect.expand(destination);
    const target = type === 'symlink' ? this.dialect.expand(source) : undefined;
    if (!text || target?.unknown || (!source && type !== 'dir'))
      return void release.losses.push(
        `${destination || source} is left out, since it needs ${unknown ?? target?.unknown ?? 'both src and dst'}`,
      );
    const entry = { ...more, to: posix.join('/', text.trim()) };
    if (type === 'dir') release.folders.push({ ...entry, to: posix.resolve(entry.to) });
    else if (type === 'symlink') release.links.push({ to: posix.resolve(entry.to), target: target!.text! });
    else {
      const [from, config] = [this.pathOf(source), type.startsWith('config') && !entry.to.startsWith('/etc/')];
      const placing = this.placingOf(from, entry.to, type.endsWith('tree'));
      addCopies(tree, release, from, config ? { ...entry, config } : entry, placing);
    }
  }

  private addContent(item: Keys): void {
    const { format } = this.dialect;
    const [type = 'file', packager = format] = [item.text('type'), item.text('packager')];
    const [source = '', destination = ''] = [item.text('src'), item.text('dst')];
    if (packager !== format || (format !== 'rpm' && /^(ghost|doc|licen[cs]e|readme)$/.test(type)))
      return item.skipAll();
    if (!/^(file|dir|symlink|tree|config(\|\w+)*|doc|licen[cs]e|readme)$/.test(type)) {
      this.release.unused.push(`${item.name} of type ${type} (${destination})`);
      return item.skipAll();
    }
    item.skip('expand');
    const info = item.below('file_info');
    const [owner, group] = ['owner', 'group'].map(
      (key) => this.text(key, info)?.replace(/^(root|0)$/, '') || undefined,
    );
    this.add(type, source, destination, { mode: this.modeOf(info), owner, group });
  }

  private readContents(): void {
    for (const item of this.holder('contents').tables('contents')) this.addContent(item);
    // Before version 2, each kind had a key of its own.
    const pairs = (key: string): [string, string][] =>
      Object.entries(tableOf(this.holder(key).value(key))).map(([first, second]) => [first, String(second)]);
    for (const [source, destination] of pairs('files')) this.add('file', source, destination);
    for (const [source, destination] of pairs('config_files')) this.add('config', source, destination);
    for (const [destination, source] of pairs('symlinks')) this.add('symlink', source, destination);
    for (const destination of this.texts('empty_folders')) this.add('dir', '', destination);
  }

  private readScripts(names: Record<string, string>, holders: Keys[]): void {
    const tables = holders.map((one) => one.below('scripts'));
    for (const [key, name] of Object.entries(names)) {
      const path = this.text(key, this.holder(key, tables));
      if (path) this.release.scripts[name] = posix.join(this.dialect.base, path);
    }
  }

  private readTriggers(): void {
    const tables = this.specific.map((one) => one.below('triggers'));
    const kinds = ['interest', 'activate'].flatMap((kind) => [kind, `${kind}_await`, `${kind}_noawait`]);
    const lines = kinds.flatMap((kind) =>
      this.texts(kind, this.holder(kind, tables)).map((name) => `${kind.replace('_', '-')} ${name}`),
    );
    if (lines.length > 0) this.release.scripts.triggers = ['# For dpkg', ...lines].join('\n');
  }

  /** `depends` is the dialect's word for those. */
  private readRelations(depends: string): void {
    const { relations } = this.release;
    const kinds: RelationKind[] = ['recommends', 'suggests', 'provides', 'conflicts', 'replaces'];
    for (const kind of kinds) relations[kind] = this.texts(kind);
    relations.depends = this.texts(depends);
    relations['pre-depends'] = this.texts('predepends', this.holder('predepends', this.specific));
    relations.breaks = this.texts('breaks', this.holder('breaks', this.specific));
  }

  /** All but the name and the programs. */
  read(depends: string): void {
    const { release } = this;
    const words = wordsOf(this.text('description'));
    release.about = {
      ...release.about,
      ...(words.summary && words),
      ...Object.fromEntries(
        ['license', 'homepage', 'maintainer'].flatMap((key) => (this.keys.has(key) ? [[key, this.text(key)]] : [])),
      ),
    };
    [release.epoch, release.section] = [this.text('epoch'), this.text('section')];
    this.readRelations(depends);
    this.readScripts(SCRIPTS, [this.override, this.keys]);
    this.readScripts(FORMATS_SCRIPTS, this.specific);
    this.readTriggers();
    this.readContents();
  }
}
