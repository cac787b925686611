/** Lays the makers' release file beneath mplayer.toml. docs/release-files.md describes it. */
import { posix } from 'node:path';
import type { Conventions, PlanOptions } from '../../contracts/format.ts';
import type { Want } from '../../contracts/need.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import type { Wanted } from '../../project/makers/release.ts';
import type { Inferred } from '../../project/readers/fields.ts';
import type { Way } from '../classify.ts';
import { overlaid, type ListedFile, type Settings } from '../settings.ts';
import type { Released } from './read.ts';

export function releasedIn(
  reader: Pick<PlanOptions['reader'], 'study'>,
  wanted: Wanted,
  { releaseFile, folder }: Settings,
  conventions: Pick<Conventions, 'requirements' | 'sections'>,
): Promise<Released> {
  const place = { releaseFile, folder };
  return reader.study(
    `release ${conventions.sections.join(' ')} ${wanted.architecture}`,
    [wanted, place],
    async (source) => (await import('./read.ts')).readRelease(source, wanted, place, conventions),
  );
}

/** Whether the package needs no build. */
export const isWhole = ({ settings: { files, programs } }: Released): boolean =>
  files.length > 0 && programs.length === 0 && !files.some(({ isMade }) => isMade);

const placeOf = ({ from, to }: ListedFile): string =>
  to.endsWith('/') && !from.endsWith('/') ? to + posix.basename(from) : posix.resolve(to);

/** Those rules lay an application out in their own way, so the makers' units and scripts would not find it. */
function laysOutItself({ choice }: Way, { files, programs }: Settings): boolean {
  const isCode = ({ from, isMade }: ListedFile): boolean => isMade || /\/$|\.(py|[cm]?js)$|package\.json$/.test(from);
  return (
    choice?.rule === 'script' ||
    (['python', 'bundle', 'node'].includes(choice?.rule ?? '') && (programs.length > 0 || files.some(isCode)))
  );
}

function settingsUnder(own: Settings, made: Settings, { choice }: Way): Settings {
  const taken = [...[...own.files, ...own.programs].map(placeOf), ...own.links.map(({ to }) => to)];
  const isFree = (file: ListedFile): boolean => !taken.includes(placeOf(file));
  const isRules = !!choice && !own.script;
  // The hooks count from the project's top.
  const up = choice?.top.replace(/[^/]+/g, '..');
  const hooks = isRules && made.after && (up ? `(\ncd ${up}\n${made.after}\n)` : made.after);
  const after = [hooks, own.after].filter(Boolean).join('\n');
  const keepsPrograms = !own.script && own.programs.length === 0;
  const under = {
    ...made,
    files: made.files.filter(isFree),
    links: made.links.filter(({ to }) => !taken.includes(to)),
    programs: keepsPrograms ? made.programs.filter(isFree) : [],
    packages: keepsPrograms && own.packages.length === 0 ? made.packages : [],
    options: isRules && choice.rule === 'cargo' ? made.options : [],
  };
  return { ...overlaid(under, own), after: after || undefined };
}

export interface Joined<Found> {
  /** The file gives more than the description. */
  isUsed?: true;
  settings: Settings;
  way: Found;
  notices: string[];
  warnings: string[];
}

/** The parts of its description that another file has given. */
function overruled({ path, fields, name }: Released, inferred: Inferred[]): string[] {
  const isTaken = (field: string): boolean =>
    inferred.some(
      (one) =>
        one.field === field &&
        (one.from === MANIFEST_FILE || (field === 'name' ? one.value === name : one.from === path)),
    );
  // A description of one sentence is the summary.
  return fields.filter((field) => !isTaken(field) && !(field === 'description' && isTaken('summary')));
}

export function beneath<Found extends Way & { wants: Want[] }>(
  own: Settings,
  released: Released,
  way: Found,
  inferred: Inferred[],
): Joined<Found> {
  const { path, settings: made, wants, notices, warnings } = released;
  if (!path) return { settings: own, way, notices, warnings };
  if (laysOutItself(way, made)) {
    const text = `${path} gives only the description, since it packs another layout than ${way.choice!.file} builds`;
    return { settings: own, way, notices: [], warnings: [text] };
  }
  const unused = [...overruled(released, inferred), ...released.unused];
  const listsScripts = made.files.some(({ from, to }) => way.scripts?.programs.includes(from) || /\/s?bin\//.test(to));
  return {
    isUsed: true,
    settings: settingsUnder(own, made, way),
    way: { ...way, wants: [...way.wants, ...wants], scripts: listsScripts && !own.system ? undefined : way.scripts },
    notices: [...notices, ...(unused.length > 0 ? [`${path}: not honoured: ${unused.join(', ')}`] : [])],
    warnings,
  };
}
