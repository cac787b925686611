/** The faults that every language's client can find. */
import { MplayerError } from '../../../store/error.ts';
import { badInput } from '../../text/read.ts';

/** The first line that matches. */
export function lineWith(log: string, sign: RegExp): string | undefined {
  const line = log.split('\n').find((one) => sign.test(one));
  return line?.replace(/^\s*(npm (ERR!|error)|error:|ERROR:|go:|mplayer:)?\s*/, '').slice(0, 300);
}

export function wrongChecksum(lockFile: string, said?: string): MplayerError | undefined {
  if (!said) return undefined;
  return new MplayerError('wrong-checksum', `${lockFile}: a download does not have its checksum: ${said}`, {
    hint: 'Find out why it differs: the lock file or the registry has changed. If the download is right, lock it again.',
  });
}

export function staleLock(lockFile: string, command: string, said?: string): MplayerError | undefined {
  if (!said) return undefined;
  return new MplayerError('stale-lock', `${lockFile} is out of date: ${said}`, {
    hint: `Run \`${command}\` in the project, and keep what it writes.`,
  });
}

export function noPrograms(file: string, what: string): MplayerError {
  return new MplayerError('nothing-installed', `${file} has no ${what}, so there is nothing to package`, {
    hint: 'mplayer packages applications. If one is in a subfolder, name that as folder = "…" under [build] in mplayer.toml.',
  });
}

export function lacksManifest(file: string, folder: string, manifest: string): MplayerError {
  const hint = 'If that is a submodule, `git submodule update --init --recursive` fills it.';
  return badInput(file, undefined, `it names ${folder}, which has no ${manifest}`, hint);
}
