/** A spec's remote sources, with the sums of a dist-git folder's `sources` file. */
import { basename, join } from 'node:path';
import type { Config } from '../../../config/config.ts';
import type { PlanOptions } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Sums, Upstream, UpstreamSource } from '../../../contracts/upstream.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import type { Triplet } from '../../../triplet.ts';
import { byOption, chooseUpstream } from '../../packaging-folder.ts';
import { withoutVerifying, type SpecFile } from '../syntax/spec-file.ts';
import type { SpecFacts, SpecSource } from '../syntax/spec-query.ts';

const LISTING = 'sources';

/** Where each vendor keeps the files that `sources` names. The others rebuild CentOS Stream's packages. */
const LOOKASIDE = {
  fedora: 'https://src.fedoraproject.org/repo/pkgs/rpms',
  centos: 'https://sources.stream.centos.org/sources/rpms',
};

const CURL = script('curl --fail --silent --show-error --location --retry 3 --output "$OUTPUT/content" --url "$1"');

/** `SHA512 (NAME) = SUM`, or md5sum's output in old folders. A line of another form makes it some other file. */
export function parseListing(text: string): Map<string, Sums> | undefined {
  const listed = new Map<string, Sums>();
  for (const line of text
    .split('\n')
    .map((one) => one.trim())
    .filter(Boolean)) {
    const tagged = /^(MD5|SHA1|SHA256|SHA384|SHA512) \(([^/]+)\) = ([\da-f]{32,128})$/i.exec(line);
    const plain = /^([\da-f]{32}) +\*?([^/ ][^/]*)$/i.exec(line);
    if (tagged) listed.set(tagged[2]!, { [tagged[1]!.toLowerCase()]: tagged[3] });
    else if (plain) listed.set(plain[2]!, { md5: plain[1] });
    else return undefined;
  }
  return listed;
}

/** Nothing unless the folder is from dist-git. */
function listingOf(project: Project): Map<string, Sums> | undefined {
  if (!project.has(LISTING)) return undefined;
  const text = project.text(LISTING, true);
  const listed = parseListing(text);
  if (listed || !/^(SHA\d+|MD5) \(/m.test(text)) return listed?.size ? listed : undefined;
  throw badInput(project.path(LISTING), undefined, 'a line is not a sum', 'Write each as SHA512 (NAME) = SUM.');
}

/** The path of the project's own copy. */
function heldAs(project: Project, { sourceFolders }: SpecFile, name: string): string | undefined {
  return [...sourceFolders.toReversed(), '.'].map((folder) => join(folder, name)).find((path) => project.has(path));
}

const isRemote = (address: string): boolean => /^[a-z][\w+]*:\/\//i.test(address);

function upstreamSource(
  { name, address }: SpecSource,
  spec: SpecFile,
  sums: Sums = {},
  { config, triplet, packageName }: { config: Config; triplet: Triplet; packageName: string },
): UpstreamSource {
  const own = isRemote(address) ? [address] : [];
  const vendors = triplet.type === 'fedora' ? [LOOKASIDE.fedora] : [LOOKASIDE.centos, LOOKASIDE.fedora];
  const repositories = new Set([basename(spec.path).replace(/\.specs?$/, ''), packageName]);
  const cached = Object.entries(sums).flatMap(([kind, sum]) =>
    (config.mirrors.lookaside ?? vendors).flatMap((url) =>
      [...repositories].map((repository) =>
        [url, ...[repository, name, kind, sum, name].map(encodeURIComponent)].join('/'),
      ),
    ),
  );
  // Whoever has a mirror of their own may not reach the vendor.
  const urls = config.mirrors[triplet.type] && !config.mirrors.lookaside ? [...own, ...cached] : [...cached, ...own];
  const job = own.some((url) => /^ftps?:/i.test(url)) ? { script: CURL } : undefined;
  return { name, address, from: spec.path, sums, urls, job };
}

/** Whether the spec's own sections must build, as far as that is known before it is read. `rule` is a build rule's file. */
export function isPackagingOnly(
  project: Project,
  { text }: SpecFile,
  { upstream }: PlanOptions,
  rule?: string,
): boolean {
  if (upstream) return upstream === 'fetch';
  const local = [...text.matchAll(/^[ \t]*Source\d*\s*:\s*(\S+)/gim)].map(([, name]) => name!);
  return listingOf(project) !== undefined || (local.includes(rule ?? '') && local.some(isRemote));
}

export interface SpecUpstream {
  choice: Upstream;
  sources: UpstreamSource[];
  /** The spec. Where the project stands for an archive, it does not check that archive's signature. */
  text: string;
  /** A line for each listed file that the project holds: the kind of sum, the sum, and the file's name. */
  heldSums: string;
}

/** `main` is the archive that the project could stand for. */
export async function upstreamOf(
  project: Project,
  inspector: Inspector,
  { triplet, options, spec }: { triplet: Triplet; options: PlanOptions; spec: SpecFile },
  { sources, packages }: Pick<SpecFacts, 'sources' | 'packages'>,
  main?: string,
): Promise<SpecUpstream> {
  const listing = listingOf(project);
  const absent = sources.filter(({ name }) => !heldAs(project, spec, name));
  const names = new Set(sources.map(({ name }) => name));
  const recipe = { ...spec, accountsFor: (path: string) => names.has(basename(path)), marked: false };
  const settled =
    byOption(options.upstream) ?? (listing && { choice: 'fetch' as const, why: `it has a ${LISTING} file` });
  const lacked = absent.find(({ name }) => name === main);
  const choice = lacked
    ? await chooseUpstream(inspector, recipe, { ...lacked, remote: isRemote(lacked.address) }, settled)
    : (settled?.choice ?? 'project');

  const replaced = choice === 'project' && lacked;
  const text = replaced ? withoutVerifying(spec.text, replaced.macro.replace(/\D+/, '')) : spec.text;
  if (text !== spec.text)
    inspector.notice(`${spec.path}: the signature of ${main} is not checked, since the project stands for it`);

  // A spec that builds the project may name files that it never opens, such as its archive's signature.
  const isUsed = ({ macro }: SpecSource): boolean => {
    const number = macro.replace(/\D+/, '');
    return (
      macro.startsWith('PATCH') || new RegExp(String.raw`(SOURCE|S:|\s-\w*[ab]\s*)${number}\b|%\{?sources\b`).test(text)
    );
  };
  const wanted = absent.filter((one) => {
    if (one.name === main) return choice === 'fetch';
    return (isRemote(one.address) || listing?.has(one.name)) && (choice === 'fetch' || isUsed(one));
  });
  const where = { config: inspector.config, triplet, packageName: packages[0]!.name };
  const held = [...(listing ?? [])].filter(([name]) => names.has(name) && heldAs(project, spec, name));
  return {
    choice,
    text,
    sources: [
      ...new Map(wanted.map((one) => [one.name, upstreamSource(one, spec, listing?.get(one.name), where)])).values(),
    ],
    heldSums: held.map(([name, sums]) => `${Object.entries(sums).flat().join(' ')} ${name}\n`).join(''),
  };
}
