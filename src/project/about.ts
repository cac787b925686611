/** Chooses each part of a project's description: from mplayer.toml, the user's settings, git and the project's files. */
import type { About, Version } from '../contracts/about.ts';
import type { Inferred } from '../contracts/format.ts';
import { MANIFEST_FILE } from './left-out.ts';
import { oneLine } from '../text/prose.ts';
import { DEFAULT, type Fact, type Facts } from './readers/fields.ts';
import type { GitFacts } from './readers/git.ts';
import type { Settings } from '../inferred/settings.ts';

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

function versionOf(facts: Facts, git: GitFacts, given?: string): Version & { from: string } {
  if (given) return { release: given.replace(/^v/, ''), from: MANIFEST_FILE };
  if (git.tag) return { ...git.version!, from: `the git tag ${git.tag}` };
  if (facts.version) return { release: facts.version.value, from: facts.version.from };
  return git.version ? { ...git.version, release: '0', from: "git's history" } : { release: '0.1.0', from: DEFAULT };
}

export function aboutOf(
  facts: Facts,
  git: GitFacts,
  settings: Pick<Settings, keyof About>,
): { about: About; inferred: Inferred[] } {
  const inferred: Inferred[] = [];
  function choose(field: keyof About, ...found: (Fact | undefined)[]): string | undefined {
    const chosen = fact(settings[field], MANIFEST_FILE) ?? found.find(Boolean);
    if (chosen) inferred.push({ field, ...chosen });
    return chosen?.value;
  }
  const name = choose('name', facts.name)!;
  const { from, ...version } = versionOf(facts, git, settings.version);
  const later = version.after && ` and ${version.after.commits} commit${version.after.commits === 1 ? '' : 's'}`;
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
