/** Chooses each part of a project's description: from what the user gives, the project's files, and git. */
import { oneLine } from '../text/lines.ts';
import { count } from '../text/words.ts';
import type { Licence } from '../text/licences.ts';
import { MANIFEST_FILE } from './left-out.ts';
import type { Place } from './makers/index.ts';
import type { Project } from './project.ts';
import type { Reader } from './reader.ts';
import { DEFAULT, UNNAMED, type About, type Fact, type Facts, type Inferred, type Version } from './readers/fields.ts';
import type { FileReader, Library } from './readers/fields.ts';
import { gitFactsOf, type GitFacts } from './readers/git.ts';

/** By mplayer.toml, or on the command line. */
type Given = Partial<Record<keyof About, string>> & Place;

/** Those of the rule that builds. */
export interface OwnReaders {
  /** The file that selects it. */
  of: string;
  load(): Promise<FileReader[]>;
  /** The package of a project that is a library. */
  nameOf?(library: Library): string;
}

function fact(value: string | undefined, from: string): Fact | undefined {
  return value ? { value, from } : undefined;
}

/** A name and an address that every format takes. To dpkg, a comma would part two people. */
function person(text: string | undefined, from: string): Fact | undefined {
  const [, name, address] = /^([^<>]*[^<>\s]) ?<([^<>\s,]+@(?:[\w-]+\.)+[a-z]{2,})>$/i.exec(oneLine(text ?? '')) ?? [];
  return fact(name && `${oneLine(name.replace(/[,"]/g, ' '))} <${address}>`, from);
}

function user({ name = '', email }: GitFacts['user'] = {}): Fact | undefined {
  const { DEBFULLNAME, DEBEMAIL } = process.env;
  const whole = `${DEBFULLNAME || name} <${DEBEMAIL || email}>`;
  return person(DEBEMAIL, 'DEBEMAIL') ?? person(whole, DEBEMAIL ? 'DEBEMAIL' : "git's configuration");
}

/** A workspace's tags are not those of a member that has a version of its own. */
function versionOf(facts: Facts, git: GitFacts, given?: string): Version & { from: string } {
  if (given) return { release: given.replace(/^v/, ''), from: MANIFEST_FILE };
  if (git.tag && !facts.version?.member) return { ...git.version!, from: `the git tag ${git.tag}` };
  if (facts.version) return { release: facts.version.value, from: facts.version.from };
  return git.version ? { ...git.version, release: '0', from: "git's history" } : { release: '0.1.0', from: DEFAULT };
}

function aboutOf(facts: Facts, git: GitFacts, settings: Given): { about: About; inferred: Inferred[] } {
  const inferred: Inferred[] = [];
  function choose(field: keyof About, ...found: (Fact | undefined)[]): string | undefined {
    const chosen = fact(settings[field], MANIFEST_FILE) ?? found.find(Boolean);
    if (chosen) inferred.push({ field, value: chosen.value, from: chosen.from });
    return chosen?.value;
  }
  const name = choose('name', facts.name, fact(UNNAMED, DEFAULT))!;
  const { from, ...version } = versionOf(facts, git, settings.version);
  const later = version.after && ` and ${count(version.after.commits, 'commit')}`;
  inferred.push({ field: 'version', value: version.release + (later ?? ''), from });
  const summary = choose('summary', facts.summary, fact(`software from the ${name} project`, DEFAULT))!;
  const description = choose(
    'description',
    facts.description,
    fact(`This package holds ${name}: ${summary}.`, DEFAULT),
  )!;
  const about = {
    name,
    version,
    summary,
    description: description
      .split(/\n\s*\n/)
      .map(oneLine)
      .join('\n\n'),
    license: choose('license', facts.license, fact('LicenseRef-Unknown', DEFAULT))!,
    homepage: choose('homepage', facts.homepage, fact(git.homepage, "git's remote")),
    maintainer: choose(
      'maintainer',
      facts.maintainer,
      user(git.user),
      person(git.author, 'the last commit'),
      fact('Unknown <unknown@unknown.invalid>', DEFAULT),
    )!,
  };
  return { about, inferred };
}

export async function readAbout(
  project: Project,
  { reader, warn }: { reader: Pick<Reader, 'study' | 'remember'>; warn(text: string): void },
  given: Given,
  own?: OwnReaders,
): Promise<{ about: About; inferred: Inferred[]; licence: Licence; alias?: string }> {
  const place = { folder: given.folder, releaseFile: given.releaseFile };
  const { facts, licence, warnings } = await reader.study(own ? `facts of ${own.of}` : 'facts', place, async (source) =>
    (await import('./readers/index.ts')).findingsIn(source, place, await own?.load()),
  );
  const git = await gitFactsOf(project, facts.name?.value ?? UNNAMED, (...question) => reader.remember(...question));
  for (const text of warnings) warn(text);
  if (git.warning && !given.version) warn(git.warning);
  const { library } = facts.name ?? {};
  const packaged = library && own?.nameOf?.(library);
  const name = packaged && !library.isApplication ? { ...facts.name!, value: packaged } : facts.name;
  const described = aboutOf({ ...facts, name }, git, given);
  return { ...described, licence, alias: packaged === described.about.name ? undefined : packaged };
}
