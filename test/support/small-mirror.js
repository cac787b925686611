// A Debian mirror on loopback that holds bookworm's base and toolchain, and whatever a test adds.
import fs from 'node:fs';
import { join } from 'node:path';
import { aptRepository, makeDeb } from './apt-repository.js';
import { BOOKWORM, SHARED_CACHE, mplayer, scratch, scriptProject } from './harness.js';

export function readLockFile(project) {
  return JSON.parse(fs.readFileSync(join(project, 'mplayer.lock'), 'utf8'));
}

export function lockedTiers(project, triplet = BOOKWORM) {
  return readLockFile(project).targets[triplet.replaceAll('/', ' ')].tiers;
}

export function packagesIn(tiers) {
  return tiers.flatMap(({ layers }) => layers.flatMap(({ install }) => install));
}

/**
 * The files are the shared store's, so a copy of that store has their layers already. `serve(debs)` publishes them
 * with `debs`. Files put in `archive` are served as the snapshot archive does, under any date. Without `compiler`, the
 * toolchain's packages are empty ones, which a store of its own installs in a moment.
 */
export async function smallMirror({ compiler = true } = {}) {
  const project = scriptProject('seed', '');
  await mplayer(['lock', project, BOOKWORM]);
  const folder = scratch('debs');
  const tiers = lockedTiers(project);
  const stubbed = tiers.filter(({ role }) => !compiler && role === 'toolchain');
  const base = packagesIn(tiers.filter((tier) => !stubbed.includes(tier))).map(({ sha256, origin }) => {
    const deb = join(folder, origin.path.split('/').at(-1));
    fs.linkSync(join(SHARED_CACHE, 'mplayer/blobs', sha256.slice('sha256:'.length)), deb);
    return deb;
  });
  for (const name of stubbed.flatMap(({ request }) => request)) base.push(await makeDeb(name, '1'));
  const repository = await aptRepository({ suite: 'bookworm' });
  const archive = scratch('archive');
  repository.intercept = (request, response) => {
    const name = /^\/archive\/debian\/\d{8}T\d{6}Z\/pool\/(.+)$/.exec(decodeURIComponent(request.url))?.[1];
    if (!name || !fs.existsSync(join(archive, name))) return false;
    response.end(fs.readFileSync(join(archive, name)));
    return true;
  };
  return Object.assign(repository, {
    archive,
    snapshotConfig: `snapshot: debian ${new URL('/archive', repository.url)}\n`,
    serve: (debs) => repository.publish([...base, ...debs]),
  });
}
