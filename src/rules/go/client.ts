/** Go's steps: the modules as a proxy has them, then unpacked, with a build cache that has what the project imports. */
import type { Job } from '../../../layers/sandbox/job.ts';
import { STOCK, type Client, type Means, type Provision } from '../../contracts/language.ts';
import { movable, script } from '../../contracts/script.ts';
import { isOlder } from '../../text/version.ts';
import died from '../languages/died.sh';
import { lineWith, staleLock, wrongChecksum } from '../languages/faults.ts';
import { boundOf } from '../../project/manifests.ts';
import { shellWord, sortedSet } from '../../text/words.ts';
import type { GoBuild } from './builds.ts';
import compile from './compile.sh';
import defaults from './defaults.sh';
import fetch from './fetch.sh';
import { takeFlag } from './flags.ts';
import prelude from './prelude.sh';
import type { GoReading } from './read.ts';
import resolve from './resolve.sh';
import toolchain from './toolchain.sh';

/** 2100. Go dates a cached file anew when it uses one that is an hour old, and OverlayFS would copy each for that. */
const NEVER_OLD = 4_102_444_800;

/** Projects share a layer with these, so that neither another import of one nor another dependency compiles them. */
const USUAL =
  'bufio bytes context encoding/json errors flag fmt io io/fs log maps math os os/exec os/signal path path/filepath reflect regexp runtime runtime/debug slices sort strconv strings sync sync/atomic syscall time unicode unicode/utf8 unsafe'.split(
    ' ',
  );

/** The same for the projects that import it. It takes as long again. */
const NETWORK = ['net/http'];

const isStandard = (name: string): boolean => !/^[^/]+\./.test(name);

/** Brings a Go from the module proxy. Returns its folder, and what unpacks it for a job that sees only the downloads. */
async function fetchToolchain(means: Means, wanted: string): Promise<{ folder: string; unpacking: Job }> {
  const version = wanted.replace(/^\d+\.\d+$/, '$&.0');
  const job = (action: string, before = defaults): { script: string; args: string[] } => ({
    script: script(`${before}${toolchain}${action} "$@"`),
    args: [version],
  });
  const why = `the project needs Go ${wanted}, which the distribution lacks`;
  const { 'go.sum': sums = '' } = await means.resolve({ name: 'toolchain', why, job: job('find_toolchain') });
  const items = [...sums.matchAll(/^(\S+) (v[\w.-]+)(\/go\.mod)? (\S+)$/gm)].map(([, name, version, mod, sum]) => ({
    name: name!,
    version: version!,
    sum,
    path: `golang.org/toolchain/@v/${version}.${mod ? 'mod' : 'zip'}`,
    aside: !!mod,
  }));
  const files = { sums };
  await means.fetch({
    name: 'toolchain',
    from: `Go ${version}`,
    folder: 'go/downloads',
    kind: 'golang',
    items,
    job: { ...job('fetch_toolchain'), files },
  });
  await means.compile({ name: 'toolchain', what: 'the Go toolchain', job: { ...job('unpack_toolchain', ''), files } });
  const unpacking = script({ GO_VERSION: version }, `(\nset -- "$GO_VERSION"\n${toolchain}unpack_toolchain "$1"\n)\n`);
  return { folder: `${STOCK}/go/${version}/bin`, unpacking: { script: unpacking, files } };
}

const wayOf = ({ flags, env }: Pick<GoBuild, 'flags' | 'env'>): string => JSON.stringify([flags, env]);

/** A project's tags hardly touch the standard library, whose layer other projects share. */
const withoutTags = (flags: string[]): string[] => takeFlag(flags, 'tags').rest;

/** What build.sh and test.sh read. The stamps have a file of their own, which no other step sees. */
function forOwnBuild({ top, builds, modules, isVendored }: GoReading): Provision {
  const words = (all: string[]): string => all.map(shellWord).join(' ');
  const exports = ({ env }: GoBuild): string[] =>
    Object.entries(env).map(([name, value]) => `export ${name}=${shellWord(value)}`);
  // The first one's variables stay, so that the commands after the build find its packages compiled.
  const calls = builds.map((one, place) => {
    const call = `go_programs ${words([String(place), one.name ?? '', ...one.flags, ...one.targets])}`;
    return [...exports(one), 'own_go_flags', call].join('; ');
  });
  const lines = [
    ...(isVendored ? ["GOFLAGS+=' -mod=vendor'"] : []),
    `cd "$PROJECT"/${shellWord(top)}`,
    ...calls.slice(1).map((call) => `(${call})`),
    calls[0],
    `GO_TEST_FLAGS=(${words(builds[0]!.flags)}) GO_TESTED=(${words(modules.map((path) => `${path}/...`))})`,
  ];
  const links = builds.map(({ link }) => `${link}\n`).join('');
  return { prelude: '', files: { 'go-builds': `${lines.join('\n')}\n`, 'go-links': links } };
}

/** For a makefile or a script that gives the linker no flags of its own. GOFLAGS has room for one stamp. */
function forCallers({ builds }: GoReading): Provision {
  const isVersion = ([symbol, value]: [string, string]): boolean => /version\w*$/i.test(symbol) && !/\s/.test(value);
  const stamp = Object.entries(builds[0]?.stamps ?? {})
    .find(isVersion)
    ?.join('=');
  return {
    prelude: stamp ? script({ GO_STAMP: stamp }, 'export GOFLAGS="-ldflags=-X=$GO_STAMP${GOFLAGS:+ $GOFLAGS}"\n') : '',
  };
}

async function provide(means: Means, first: GoReading): Promise<Provision | undefined> {
  const { own } = means.use;
  const { least, preferred } = first;
  const isShort = least && means.version && isOlder(means.version, least.version);
  if (!own && !first.isOnline) return forCallers(first).prelude ? forCallers(first) : undefined;
  const wanted = isShort && (preferred && isOlder(least.version, preferred) ? preferred : least.version);
  const { folder = '', unpacking = { script: '' } } = wanted ? await fetchToolchain(means, wanted) : {};
  const constants = { GO_FOLDER: folder && movable(folder), OWN: own ? '1' : '', NEVER_OLD: String(NEVER_OLD) };
  const within = first.top === means.use.top ? '' : script({ GO_TOP: first.top }, 'cd "$SOURCE/$GO_TOP"\n');
  const path = script(constants, '[ -z "$GO_FOLDER" ] || PATH=$GO_FOLDER:$PATH\n') + within;
  const online = (text: string): Job => ({
    ...unpacking,
    script: script(defaults) + unpacking.script + path + script(text),
  });

  // Builds that differ only in what they link share their compiled packages.
  const ways = [...new Map(first.builds.map((one) => [wayOf(one), one])).values()];
  const jobFor = ({ flags, env }: Pick<GoBuild, 'flags' | 'env'>): Job => ({
    script: path + script(prelude, died, compile),
    args: flags,
    env,
  });
  const numbered = (name: string, place: number): string => (place === 0 ? name : `${name} ${place + 1}`);
  for (const [place, way] of ways.entries()) {
    const hasNetwork = way.imports.includes('net/http') && !/\b(netgo|netcgo)\b/.test(way.flags.join(' '));
    for (const [name, imports] of Object.entries({ standard: USUAL, ...(hasNetwork && { network: NETWORK }) }))
      await means.compile({
        name: numbered(name, place),
        what: "Go's standard library",
        job: { ...jobFor(way), args: withoutTags(way.flags) },
        lists: { imports },
        epoch: NEVER_OLD,
        isCache: true,
      });
  }

  let reading = first;
  if (reading.isOnline && !reading.isLocked) {
    const resolving = { ...online(resolve), args: reading.imports.filter((name) => !isStandard(name)) };
    const { 'go.mod': mod, 'go.sum': sums = '' } = await means.resolve({
      name: 'modules',
      why: `there is no ${reading.lockFile}`,
      job: resolving,
      files: reading.files,
    });
    reading = await means.lockWith<GoReading>({
      [reading.lockFile]: sums,
      ...(mod ? { [reading.lockFile.replace(/sum$/, 'mod')]: mod } : {}),
    });
  }
  const { files, lockFile, items } = reading;
  if (reading.isOnline)
    await means.fetch({
      name: 'modules',
      from: lockFile,
      folder: 'go/downloads',
      kind: 'golang',
      items,
      picks: true,
      job: online(fetch),
      files,
    });

  // What is in a vendor folder is the project's own code.
  for (const [place, way] of (ways.length > 0 ? ways : [{ flags: [], env: {} }]).entries()) {
    const all = sortedSet(reading.builds.filter((one) => wayOf(one) === wayOf(way)).flatMap((one) => one.imports));
    const imports = all.filter((name) => (isStandard(name) ? !USUAL.includes(name) : reading.isOnline));
    if (imports.length > 0 || reading.isOnline)
      await means.compile({
        name: numbered('compiled', place),
        what: 'the compiled modules',
        job: jobFor(way),
        files: reading.isOnline ? files : {},
        lists: { imports },
        epoch: NEVER_OLD,
        isCache: true,
      });
  }
  const { prelude: more, files: given } = own ? forOwnBuild(reading) : forCallers(reading);
  return { prelude: path + script(prelude) + more, files: given };
}

export const client: Client<GoReading> = {
  provide,
  faultIn(log, lockFile) {
    const [, from, version] = /(?<!\S)(\S+) requires go >= (\d[\d.]*)/.exec(log) ?? [];
    return (
      boundOf(version, from ?? '') ??
      wrongChecksum(lockFile, lineWith(log, /checksum mismatch/)) ??
      staleLock(
        lockFile,
        'go mod tidy',
        lineWith(
          log,
          /missing go\.sum entry|updates to go\.(mod|sum) needed|no required module provides|inconsistent vendoring|cannot find module providing|reading file:\/\/\/var\/cache\/mplayer/,
        )?.replace(/; to \w+.*/, ''),
      )
    );
  },
  misled:
    /missing go\.sum entry|no required module provides|cannot find module|reading file:|dial tcp|module lookup disabled|requires go >=|toolchain not available|invalid go version/,
};
