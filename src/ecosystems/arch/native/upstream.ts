/** A PKGBUILD's remote sources and their signatures, and whether the project stands for one of them. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { digestOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { PlanOptions } from '../../../contracts/format.ts';
import { QueryFailed, type Inspector } from '../../../contracts/inspector.ts';
import type { Requirement } from '../../../contracts/request.ts';
import { script } from '../../../contracts/script.ts';
import type { Sums, Upstream, UpstreamSource } from '../../../contracts/upstream.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import { sortedSet } from '../../../text/words.ts';
import { ADD_A_KEY, configuredKeys, hostKeyrings } from '../../keyrings.ts';
import { byOption, chooseUpstream, signOfSource, type RecipeFacts } from '../../packaging-folder.ts';
import { ARCH_ENV, MAKEPKG } from '../syntax/makepkg.ts';
import { SIGNATURE, mainSource, parseSource } from './sources.ts';
import type { Srcinfo, Variables } from '../syntax/srcinfo.ts';
import fetchGit from './fetch-git.sh';
import fetchOther from './fetch-other.sh';
import upstreamScript from './upstream.sh';

const SUMS = ['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512', 'b2'] as const;

/** The package that has each kind of checkout's client. */
const CLIENTS: Record<string, string> = {
  git: 'git',
  hg: 'mercurial',
  svn: 'subversion',
  bzr: 'breezy',
  fossil: 'fossil',
};

/** The AUR's, and those of the robots that update Arch's recipes and others'. */
const MARKS = ['.SRCINFO', '.nvchecker.toml', 'lilac.yaml'];

type Recipe = Srcinfo & { path: string; text: string };

const clientOf = (url: string): string | undefined => CLIENTS[/^(git|hg|svn|bzr|fossil)[+:]/.exec(url)?.[1] ?? ''];

function recipeFacts(project: Project, { path, text, base, packages }: Recipe): RecipeFacts {
  const names = (base.source ?? []).map((entry) => parseSource(entry).name);
  const side = packages.flatMap(({ install = [], changelog = [] }) => [...install, ...changelog]);
  // makepkg puts a link to each source in src, or a checkout of it.
  const left = project.list('src').some((name) => names.includes(name)) ? ['src', 'pkg'] : [];
  const known = new Set([...names, ...side, ...left]);
  const accountsFor = (file: string): boolean => known.has(file) || known.has(file.split('/')[0]!);
  return { path, text, accountsFor, marked: MARKS.some((file) => project.has(file)) };
}

export async function upstreamOf(
  project: Project,
  inspector: Inspector,
  recipe: Recipe,
  { upstream }: PlanOptions,
): Promise<Upstream> {
  const sources = (recipe.base.source ?? []).map(parseSource);
  // A packaging repository may fetch a single file, or hold its archive already.
  const main = mainSource(sources, (name) => project.has(name)) ?? sources.find(({ remote }) => remote);
  if (!main) return 'project';
  const facts = recipeFacts(project, recipe);
  if (main.checkout || mainSource([main], (name) => project.has(name)))
    return chooseUpstream(inspector, facts, main, byOption(upstream));
  return upstream ?? (signOfSource(await inspector.sourceFiles(), facts) ? 'project' : 'fetch');
}

/** Those of `variables.source` that must be fetched. A file that the project holds is used as it is. */
export function remoteSources(
  has: (file: string) => boolean,
  { path, text }: Pick<Recipe, 'path' | 'text'>,
  variables: Variables,
): UpstreamSource[] {
  const entries = variables.source ?? [];
  const context = digestOf(
    String([entries.filter((entry) => parseSource(entry).remote), sortedSet(text.match(/\b[0-9a-f]{7,40}\b/g) ?? [])]),
  );
  const sources = entries.flatMap((entry, place): UpstreamSource[] => {
    const { url, name, remote, checkout } = parseSource(entry);
    if (!remote || (!checkout && has(name))) return [];
    if (/^\.{0,2}$|[/\0]/.test(name))
      throw badInput(path, undefined, `the source ${url} has no usable name`, 'Give it one, as in NAME::URL.');
    const given = SUMS.map((kind) => [kind, variables[`${kind}sums`]?.[place] ?? 'SKIP']);
    const sums: Sums = Object.fromEntries(given.filter(([, sum]) => sum !== 'SKIP'));
    const job =
      clientOf(url) === 'git'
        ? { script: script(fetchGit), args: [Object.keys(sums).length > 0 ? 'summed' : ''], env: ARCH_ENV }
        : /^https?:/i.test(url)
          ? undefined
          : { script: script(MAKEPKG, fetchOther), env: ARCH_ENV };
    // Only makepkg knows how to sum the other kinds of checkout. It does so before it builds.
    const checked = checkout && clientOf(url) !== 'git' ? {} : sums;
    return [
      { name, address: url, from: path, sums: checked, urls: [url], job, context: checkout ? context : undefined },
    ];
  });
  return [...new Map(sources.map((source) => [source.name, source])).values()];
}

/** makepkg installs these unasked too. */
export function clientsFor(sources: UpstreamSource[]): Requirement[] {
  return sources.flatMap(({ address, from }) => {
    const text = clientOf(address);
    return text ? [{ text, from }] : [];
  });
}

export function hasSignatures({ source = [] }: Variables): boolean {
  return source
    .map(parseSource)
    .some(({ name, url, checkout }) => (checkout ? /\?signed(#|$)/.test(url) : SIGNATURE.test(name)));
}

/**
 * As under makepkg, a signature by an unknown key fails like a bad one. `inspector` stands on the remote sources, and
 * `prepare` puts the recipe in /project.
 */
export async function checkSignatures(
  inspector: Inspector,
  path: string,
  { validpgpkeys = [] }: Variables,
  prepare: Job,
  options: { source?: boolean } = {},
): Promise<void> {
  const job = {
    script: script(MAKEPKG, upstreamScript, prepare.script, 'check_signatures "$@"'),
    args: validpgpkeys,
    env: { ...prepare.env, MAKEPKG_LINT_PKGBUILD: '0' },
    files: { ...prepare.files, ...configuredKeys(inspector.config, (key) => key) },
  };
  try {
    await inspector.query(`the sources of ${path}`, job, { ...options, files: hostKeyrings() });
  } catch (error) {
    const said = error instanceof QueryFailed ? error.said : '';
    const [, name, cause] = /^ +(\S.*) \.\.\. (FAILED.*|.* NOT FOUND)$/m.exec(said) ?? [];
    if (!cause) throw error;
    throw new MplayerError('bad-signature', `${path}: the signature of ${name} is refused: ${cause}`, {
      hint: /unknown public key|not trusted/.test(cause)
        ? `List the key in validpgpkeys, and get it with \`gpg --recv-keys\`. Then export it to keys/pgp/FINGERPRINT.asc beside the PKGBUILD, or ${ADD_A_KEY}.`
        : 'Find out why it differs. If upstream has a new key, make sure of that, and list it in validpgpkeys.',
    });
  }
}
