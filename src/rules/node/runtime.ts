/** The Node that a package holds with `bundle = true`: one of the releases that Node's makers build, checked against their sums. */
import { Range, validRange } from 'semver';
import { MplayerError } from '../../../store/error.ts';
import type { Means, Tree } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import { badInput } from '../../text/read.ts';
import chooseRuntime from './choose-runtime.guest.cjs';
import runtime from './runtime.sh';

/** By Debian's names. */
const PROCESSORS: Record<string, string> = {
  amd64: 'x64',
  arm64: 'arm64',
  armhf: 'armv7l',
  ppc64el: 'ppc64le',
  s390x: 's390x',
};

export interface RuntimeWish {
  /** As Node's releases name it: `linux-x64`. */
  system: string;
  /** The versions that will do, and those that are better. Of each list of comparisons, all must hold for one. */
  allowed: string[][];
  preferred: string[][];
}

const comparisonsOf = (range: string): string[][] =>
  new Range(range).set.map((all) => all.map(({ value }) => value).filter(Boolean));

/** `engines` is the range in package.json. */
export function wishedRuntime(tree: Tree, top: string, engines: string | null, architecture: string): RuntimeWish {
  const processor = PROCESSORS[architecture];
  if (!processor)
    throw badInput(
      tree.shown('mplayer.toml'),
      undefined,
      `it asks for a bundle, and Node is not published for ${architecture}`,
      'Take out bundle, and build for a release whose own Node will do.',
    );
  const named = [`${top}.node-version`, `${top}.nvmrc`].filter((path) => tree.has(path));
  const preferred = named.map((path) => validRange(tree.head(path).slice(0, 100).trim())).find(Boolean);
  return {
    system: `linux-${processor}`,
    allowed: comparisonsOf(engines ?? '*'),
    preferred: comparisonsOf(preferred ?? '*'),
  };
}

/** Makes the layer from which prelude.sh takes it. */
export async function bringRuntime(means: Means, wish: RuntimeWish): Promise<void> {
  const job = (action: string, ...args: string[]): { script: string; args: string[] } => ({
    script: script(`${runtime}${action} "$@"`),
    args,
  });
  const needs = ['command(curl)' as const];
  const { release = '' } = await means.resolve({
    name: 'runtime',
    why: 'no lock file has the Node to bundle',
    job: { ...job('find_runtime', JSON.stringify(wish)), files: { 'choose.cjs': chooseRuntime } },
    needs,
  });
  const [, sum, file, version] = /^([0-9a-f]{64}) +(node-v([\d.]+)-[\w-]+\.tar\.gz)$/m.exec(release) ?? [];
  if (!file)
    throw new MplayerError('bad-input', 'The release that was chosen for the bundled Node is damaged', {
      hint: 'Delete its entry in mplayer.lock, or run `mplayer update`.',
    });
  await means.fetch({
    name: 'runtime',
    from: `Node's SHASUMS256.txt`,
    folder: 'node/releases',
    kind: 'generic',
    items: [{ name: 'node', version: version!, sum: `sha256:${sum}`, path: file }],
    job: job('fetch_runtime', version!, file),
    needs,
  });
  await means.compile({ name: 'runtime', what: 'the bundled Node', job: job('unpack_runtime', file) });
}
