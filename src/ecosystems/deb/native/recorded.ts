/** The upstream tarballs that a project's repository records, with pristine-tar or pristine-lfs. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS } from '../../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../../store/error.ts';
import { listFolder, stat } from '../../../../store/files.ts';
import type { HostPaths, Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { UpstreamSource } from '../../../contracts/upstream.ts';
import { findCheckout, type Checkout } from '../../../project/git/checkout.ts';
import { parsePackedRefs, positionOf } from '../../../project/git/refs.ts';
import { HostFiles } from '../../../project/host-files.ts';
import type { Project } from '../../../project/project.ts';
import recorded from './recorded.sh';

const OBJECTS = `${INPUTS}/objects`;

/** The commits of the branches of that name: the local one, then the remotes'. */
function branchesNamed(host: HostFiles, { common }: Checkout, name: string): string[] {
  const packed = parsePackedRefs(host.bytes(join(common, 'packed-refs'), 256 << 20)?.toString('latin1') ?? '');
  const loose = listFolder(join(common, 'refs/remotes')).map((remote) => `refs/remotes/${remote}/${name}`);
  const refs = [`refs/heads/${name}`, ...loose, ...packed.keys()].filter((ref) =>
    new RegExp(`^refs/(heads|remotes/[^/]+)/${name}$`).test(ref),
  );
  const ids = refs.sort().map((ref) => host.text(join(common, ref)).trim() || (packed.get(ref) ?? ''));
  return [...new Set(ids)].filter((id) => /^[\da-f]{40,64}$/.test(id));
}

/** With their signatures. One that lies `beside` the folder is not made again, but must have the recorded sum. */
export async function recordedTarballs(
  project: Project,
  inspector: Inspector,
  stem: string,
  beside: HostPaths,
): Promise<UpstreamSource[]> {
  const host = new HostFiles();
  const checkout = findCheckout(host, project.folder, true);
  // It refuses refs that cannot be read.
  if (!checkout || !positionOf(checkout)) return [];
  const branches = ['pristine-tar', 'pristine-lfs'].flatMap((kind) =>
    branchesNamed(host, checkout, kind).flatMap((commit) => [kind, commit]),
  );
  if (branches.length === 0) return [];
  const from = `the ${branches[0]} branch of ${project.folder}`;
  const tools = ['git', ...(branches.includes('pristine-tar') ? ['pristine-tar'] : [])];
  const root = await inspector.onToolchain().withPackages({ required: tools.map((text) => ({ text, from })) });
  const failure = new MplayerError('upstream-missing', `Cannot get ${stem}.orig.tar.* from ${from}`, {
    hint: 'Read the log. Fetch the branch with the upstream source too, or put the tarball beside the folder.',
  });
  const result = await root.withStep({
    name: 'pristine',
    what: `${stem}.orig`,
    job: {
      script: script({ OBJECTS }, recorded),
      args: [stem, ...branches],
      env: { HELD: Object.keys(beside).join(' '), SHA256: checkout.sha256 ? '1' : '' },
    },
    binds: checkout.objects.map((folder, number) => ({ host: folder, guest: `${OBJECTS}/${number}` })),
    output: 'output',
    failure,
    offline: failure,
  });
  const { sums, ...made } = await result.outputs();
  return [...fs.readFileSync(sums!, 'utf8').matchAll(/^(\S+) ([\da-f]{64})?/gm)].flatMap(([, name = '', sha256]) => {
    const inLfs = join(checkout.common, 'lfs/objects', sha256?.replace(/^(..)(..)/, '$1/$2/$&') ?? '');
    const file = made[name] ?? beside[name] ?? inLfs;
    if (!stat(file)?.isFile())
      throw new MplayerError(
        'upstream-missing',
        `The pristine-lfs branch records ${name}, and the repository lacks it`,
        { hint: 'Run `git lfs fetch origin pristine-lfs`, or put the tarball beside the folder.' },
      );
    const [source, signature] = [{ name, address: name, from, urls: [], sums: { sha256 }, file }, made[`${name}.asc`]];
    return signature ? [source, { ...source, name: `${name}.asc`, sums: {}, file: signature }] : [source];
  });
}
