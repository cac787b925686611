import { ARCHITECTURES } from '../../../architecture.ts';
import type { Request, Requirement } from '../../../contracts/request.ts';
import type { Project } from '../../../project/project.ts';
import { sortedSet } from '../../../text/words.ts';
import type { Triplet } from '../../../triplet.ts';
import { BUILD_CONFLICTS, BUILD_DEPENDS, parseDeb822, type Stanza } from '../../../text/deb822.ts';
import { parseRelations, reduceRelations, type BuildContext } from './relations.ts';

export const TOOLCHAIN = ['build-essential', 'fakeroot'];

export interface ControlFile {
  /** From the project's folder. */
  folder: string;
  /** For errors. */
  path: string;
  stanzas: Stanza[];
}

/** Where a control file is looked for, in order. */
function controlFolders({ type, architecture }: Triplet): string[] {
  const spellings = (name: string): string[] => [name, name.toUpperCase(), name[0]!.toUpperCase() + name.slice(1)];
  const vendors = type === 'debian' ? ['debian'] : [type, 'debian'];
  return vendors.flatMap((vendor) => [
    ...spellings(`${vendor}${ARCHITECTURES[architecture]!.bits}`),
    ...spellings(vendor),
  ]);
}

export function findControl(project: Project, triplet: Triplet): ControlFile | undefined {
  const folder = controlFolders(triplet).find((name) => project.has(`${name}/control`));
  if (!folder) return undefined;
  const path = project.path(`${folder}/control`);
  return { folder, path, stanzas: parseDeb822(project.text(`${folder}/control`), path) };
}

/** Debian's build variables as the caller set them, spelled in one way. */
export function debianEnv(): Record<string, string> {
  const values = ['DEB_BUILD_OPTIONS', 'DEB_BUILD_PROFILES'].map((name) => [
    name,
    process.env[name]?.trim().split(/\s+/).join(' '),
  ]);
  return Object.fromEntries(values.filter(([, value]) => value)) as Record<string, string>;
}

/** A cross build cannot run the tests. */
export function buildContext({ architecture, builtOn }: Triplet): BuildContext {
  const profiles = debianEnv().DEB_BUILD_PROFILES?.split(/[ ,]/) ?? [];
  if (!builtOn) return { architecture, profiles };
  return { architecture, profiles: sortedSet([...profiles, 'cross', 'nocheck']), cross: true };
}

/** A field's lines in a text that Debian's tools wrote, such as a .dsc or a Release file. Empty when it has none. */
export function fieldIn(text: string, name: string): string {
  return new RegExp(String.raw`^${name}: *([^\n]*(?:\n[ \t][^\n]*)*)`, 'im').exec(text)?.[1] ?? '';
}

/** The relations of some fields. */
export function requirementsIn(stanza: Stanza, names: string[], file: string, context: BuildContext): Requirement[] {
  return names.flatMap((name) => {
    const field = stanza.get(name);
    if (!field) return [];
    return reduceRelations(parseRelations(field, file), context).map((text) => ({
      text,
      from: `${file}:${field.line}`,
    }));
  });
}

/** The names that binary packages have and provide. */
export function namesOf(stanzas: Stanza[]): string[] {
  const lists = stanzas.flatMap((stanza) => ['package', 'provides'].map((name) => stanza.get(name)?.value ?? ''));
  return lists.flatMap((list) =>
    list.split(',').flatMap((item) => /^\s*([a-z0-9][a-z0-9+.-]*)(\s|\(|$)/.exec(item)?.[1] ?? []),
  );
}

export function buildRequest(stanza: Stanza, file: string, context: BuildContext): Request {
  return {
    required: requirementsIn(stanza, BUILD_DEPENDS, file, context),
    conflicts: requirementsIn(stanza, BUILD_CONFLICTS, file, context).map(({ text }) => text),
  };
}
