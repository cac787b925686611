/** Cargo's steps: the crates as the registry has them, then unpacked and compiled against a project without code. */
import { STOCK, type Client, type Means, type Provision } from '../../contracts/language.ts';
import { movable, script } from '../../contracts/script.ts';
import died from '../languages/died.sh';
import { lineWith, staleLock, wrongChecksum } from '../languages/faults.ts';
import { boundOf, latestOf } from '../../project/manifests.ts';
import compile from './compile.sh';
import cross from './cross.sh';
import fetch from './fetch.sh';
import { placeOf } from './libraries.ts';
import prelude from './prelude.sh';
import type { CargoReading } from './read.ts';
import resolve from './resolve.sh';
import { isGit, labelOf, loneManifests, sourceTables } from './sources.ts';

async function provide(means: Means, first: CargoReading): Promise<Provision | undefined> {
  const { own, top, options, upstream } = means.use;
  const selection = [...first.chosen.flatMap((name) => ['-p', name]), ...options];
  const constants = {
    CONFIGURATION: movable('/.cargo/config.toml'),
    TARGET_FOLDER: movable(`${STOCK}/cargo/target-${labelOf(top)}`),
    OWN: own ? '1' : '',
    ELSEWHERE: upstream ? '1' : '',
    CHOSEN: first.chosen.join(' '),
    LIBRARIES: first.libraries.map((file) => `${file}=${placeOf(file)}`).join(' '),
    WORKSPACE: first.lockFile.replace(/Cargo\.lock$/, ''),
  };
  const provision = { prelude: script(constants, cross, prelude) };
  if (!first.isOnline || first.isVendored) return own ? provision : undefined;

  let reading = first;
  if (!reading.lock) {
    const job = { script: script(resolve), args: [reading.lockFile] };
    const files = await means.resolve({
      name: 'crates',
      why: `there is no ${reading.lockFile}`,
      job,
      files: reading.files,
    });
    reading = await means.lockWith<CargoReading>({ [reading.lockFile]: files['Cargo.lock'] ?? '' });
  }
  const { files, lockFile, lock } = reading;
  const list = lock!.crates
    .map(({ name, version, source, path }) => `${name}-${version} ${labelOf(source)} ${path}\n`)
    .join('');
  await means.fetch({
    name: 'crates',
    from: lockFile,
    folder: 'cargo/downloads',
    kind: 'cargo',
    items: [...new Map(lock!.crates.map((one) => [one.path, one])).values()],
    // cargo rewrites the manifest of a crate from git, and each version in its own way.
    facts: lock!.crates.some(({ source }) => isGit(source)) ? { cargo: means.version ?? '' } : undefined,
    job: { script: script(fetch), files: { list, ...loneManifests(lock!.crates) } },
    files,
  });
  const tables = Object.entries(sourceTables(reading, lock!.crates)).map(([name, text]) => [`${name}.toml`, text]);
  await means.compile({
    name: 'compiled',
    what: 'the compiled crates',
    job: {
      script: script(
        { ...constants, PATCHED: reading.isPatched ? '1' : '', OWN_PACKAGES: lock!.own.join(' ') },
        cross,
        died,
        compile,
      ),
      args: selection,
      files: { list, ...Object.fromEntries(tables) },
    },
    files,
  });
  return provision;
}

const STALE =
  /lock file .*needs to be updated|cannot update the lock file|no matching package (named|found)|failed to select a version for|can't checkout from .* offline/;

export const client: Client<CargoReading> = {
  provide,
  faultIn(log, lockFile) {
    const asked = [
      ...log.matchAll(
        /(?:package `([^`]+)` cannot be built because it|(?<!\S)([^\s@]+@\S+)) requires rustc (\d[\d.]*)/g,
      ),
    ];
    const edition = /feature `edition2024` is required/.test(log) ? '1.85' : undefined;
    return (
      latestOf([
        ...asked.map(([, old, name, version]) => boundOf(version, old ?? name!)),
        boundOf(edition, 'A dependency of the 2024 edition'),
      ]) ??
      wrongChecksum(lockFile, lineWith(log, /checksum for .* changed|failed to verify the checksum/)) ??
      staleLock(
        lockFile,
        'cargo update --workspace',
        lineWith(log, STALE)?.replace(/ \/project\S+| (but|because) --\w+ was passed.*/g, ''),
      )
    );
  },
  misled:
    /no matching package|failed to (select a version|get `|load source|download)|already defined by|lock file .*needs to be updated|cannot update the lock file|checksum for .* changed|offline mode/,
};
