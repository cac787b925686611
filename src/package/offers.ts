/** The files that a build has offered for the package without installing them. rules/extras leaves them among its notes. */
import { splitPath, toText, type Bytes } from '../../layers/tree/entry.ts';
import type { Change } from './apply.ts';
import type { Blueprint } from './model.ts';
import { matchesIn } from './patterns.ts';
import { COMMAND, foldersTo, isWithin, textAt, type File, type Node, type Tree } from './tree.ts';

export const SHELLS = ['bash', 'zsh', 'fish'];

/** What lies in these folders is a sample, or another project's. */
export const ELSEWHERE =
  /(^|\/)(\.[^/]+|t|tests?|test-?data|testing|fixtures|examples?|samples?|demos?|templates?|node_modules|third.?party|vendor|deps|external|subprojects|snap|flatpak|docker|mac(os)?|windows)\//i;

/** Many projects keep the unit that they mean for use among their examples. */
export const isElsewhere = (path: string): boolean =>
  ELSEWHERE.test(path.replace(/^examples?\/(?=(systemd|init)\/[^/]+\.(service|socket|timer)(\.in)?$)/, ''));

/** What a program prints of itself is newer than what a build makes, and that than a copy in the source. */
const SOURCES: Record<string, (path: string) => string> = {
  generated: () => "the project's own tools generate it",
  build: () => 'the build makes it, and does not install it',
  project: (path) => `the project has ${path}, and does not install it`,
};

export interface Offer {
  /** From the project's folder, or the build's. */
  path: Bytes;
  name: Bytes;
  text: Bytes;
  isGenerated: boolean;
  file: File;
  reason: string;
}

/** The best first. */
export function offersAmong(notes: readonly Node[], pattern = /./): Offer[] {
  return Object.entries(SOURCES).flatMap(([source, reasonFor]) => {
    const top = `install_root/.mplayer/offered/${source}/`;
    return notes
      .filter((node): node is File => node.type === 'file' && node.path.startsWith(top))
      .map((file) => ({ file, path: file.path.slice(top.length) }))
      .filter(({ path }) => pattern.test(path) && !isElsewhere(path))
      .sort((a, b) => a.path.split('/').length - b.path.split('/').length)
      .map(({ file, path }) => ({
        path,
        file,
        name: splitPath(path)[1],
        text: file.content.text ?? '',
        isGenerated: source === 'generated',
        reason: reasonFor(toText(path)),
      }));
  });
}

/** Without those that the project excludes. */
export function commandsOf(tree: Tree, { excluded }: Blueprint): Bytes[] {
  const unwanted = excluded.flatMap((pattern) => matchesIn(tree, '', pattern));
  return tree.nodes
    .filter(
      ({ path, type }) =>
        type !== 'directory' && COMMAND.test(path) && !unwanted.some((one) => isWithin(path, one.path)),
    )
    .map(({ path }) => splitPath(path)[1]);
}

/** What a template has for its build to fill in. */
export const PLACEHOLDER = /@[A-Za-z_]{3,40}@|\{\{ ?[.A-Za-z_]{3,40} ?\}\}/;

/** Collects additions. Each gives way to what the package has, and to an earlier one. */
export class Additions {
  readonly changes: Change[] = [];
  private readonly taken = new Set<Bytes>();

  constructor(private readonly tree: Tree) {}

  isFree(path: Bytes): boolean {
    const { tree } = this;
    return (
      !this.taken.has(path) &&
      ![path, `${path}.gz`].some((one) => tree.occupant(one)) &&
      foldersTo(path).every((folder) => (tree.at(folder)?.type ?? 'directory') === 'directory')
    );
  }

  /** Whether the path was free. */
  reserve(path: Bytes): boolean {
    const isFree = this.isFree(path);
    this.taken.add(path);
    return isFree;
  }

  add(node: Node, reason: string): void {
    if (this.reserve(node.path)) this.changes.push({ action: 'add', node, reason });
  }

  /** `text` takes the place of the offer's own. */
  take({ file, reason, text: given }: Offer, path: Bytes, text = given): void {
    const own = file.content.text ?? '';
    const copy = { ...textAt(path, text), ...(text === own && { content: file.content, origin: file }) };
    this.add(copy, reason);
  }
}
