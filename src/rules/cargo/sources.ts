/** The sources that crates come from, and the configuration that puts a folder in the place of each. */
import { digestOf, hexOf } from '../../../store/digest.ts';
import { STOCK, type Item } from '../../contracts/language.ts';
import { sortedSet } from '../../text/words.ts';

export interface Crate extends Item {
  /** As the lock file has it, without a commit. */
  source: string;
}

export interface Named {
  /** The source that the project's configuration puts in place of the usual registry. */
  mirror?: string;
  /** A package from each of the other registries that its manifests name. */
  registries: Record<string, string>;
}

export const isGit = (source: string): boolean => source.startsWith('git+');

/** For a source's folder and its name in cargo's configuration. */
export const labelOf = (source: string): string => hexOf(digestOf(source)).slice(0, 12);

const isUsual = (source: string): boolean => /^registry\+https:\/\/github\.com\/rust-lang\/[^/]+-index$/.test(source);
const quoted = JSON.stringify;

function gitSettings(source: string): string[] {
  const [address = '', query = ''] = source.slice('git+'.length).split('?');
  return [
    `git = ${quoted(address)}`,
    ...[...new URLSearchParams(query)].map(([key, value]) => `${quoted(key)} = ${quoted(value)}`),
  ];
}

/** For each crate from git, by its source's label, its name and its version: a manifest that depends on it alone. */
export function loneManifests(crates: Crate[]): Record<string, string> {
  const manifestOf = ({ name, version, source }: Crate): [string, string] => [
    `${labelOf(source)}-${name}-${version}`,
    `[package]\nname = "alone"\nversion = "0.0.0"\n[dependencies.${quoted(name)}]\ndefault-features = false\n${gitSettings(source).join('\n')}\n`,
  ];
  return Object.fromEntries(crates.filter(({ source }) => isGit(source)).map(manifestOf));
}

/** Each is a table of cargo's configuration, by a name for its file. Several projects' tables add up. */
export function sourceTables({ mirror, registries }: Named, crates: Crate[]): Record<string, string> {
  const tables: Record<string, string> = {};
  for (const source of sortedSet(crates.map((one) => one.source))) {
    const label = labelOf(source);
    const where = isGit(source)
      ? gitSettings(source)
      : isUsual(source)
        ? []
        : [`registry = ${quoted(source.replace(/^registry\+/, ''))}`];
    const replaced = `replace-with = "mplayer-${label}"`;
    tables[label] = [
      `[source.${isUsual(source) ? 'crates-io' : `original-${label}`}]`,
      ...where,
      replaced,
      `[source.mplayer-${label}]`,
      // It starts above the folder .cargo, so it holds in a source package too.
      `directory = "${STOCK.slice(1)}/cargo/sources/${label}"\n`,
    ].join('\n');
    // The project's own configuration comes first, so the way leads on from its mirror.
    if (isUsual(source) && mirror) tables[labelOf(mirror)] = `[source.${quoted(mirror)}]\n${replaced}\n`;
  }
  for (const [registry, name] of Object.entries(registries)) {
    const source = crates.find((one) => one.name === name && !isUsual(one.source) && !isGit(one.source))?.source;
    if (source)
      tables[labelOf(`registry ${registry}`)] =
        `[registries.${quoted(registry)}]\nindex = ${quoted(source.replace(/^registry\+/, ''))}\n`;
  }
  return tables;
}
