/** The ids that a user may give to files and processes, besides their own. */
import { spawnSync } from 'node:child_process';
import { userInfo } from 'node:os';
import { MplayerError } from '../../../store/error.ts';
import { readTextIfPresent } from '../../../store/files.ts';
import { TOOL_ENV } from '../../../store/tool.ts';

/** A distribution's ids end with nobody's, 65534. */
const ENOUGH = 65535;
const USUAL = { first: 100_000, count: 65536 };

export interface Grant {
  owner: string;
  first: number;
  count: number;
}

/** Reads /etc/subuid or /etc/subgid. It passes over a line that makes no sense, or whose name is over 256 characters. */
export function parseGrants(text: string): Grant[] {
  return [...text.matchAll(/^([^:\n]{1,256}):(\d{1,10}):(\d{1,10})$/gm)].map(([, owner, first, count]) => ({
    owner: owner!,
    first: Number(first),
    count: Number(count),
  }));
}

const grantsIn = (kind: string): Grant[] => parseGrants(readTextIfPresent(`/etc/sub${kind}`) ?? '');

/** A directory service may hold them in place of the files. */
function grantsFromDirectory(kind: string, name: string): Grant[] {
  const { stdout } = spawnSync('getsubids', [...(kind === 'gid' ? ['-g'] : []), name], { env: TOOL_ENV });
  return parseGrants(String(stdout ?? '').replace(/^\d+: (\S+) (\d+) (\d+)$/gm, '$1:$2:$3'));
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    throw new MplayerError('no-subordinate-ids', `The user ${process.geteuid!()} has no account`, {
      hint: 'Subordinate ids belong to an account. Create one with useradd, or run mplayer with sudo.',
    });
  }
}

/** This user's first range that is large enough. */
export function subordinateIds(kind: 'uid' | 'gid'): Grant {
  const name = userName();
  const own = grantsIn(kind).filter(({ owner }) => owner === name || owner === String(process.geteuid!()));
  const fits = ({ count }: Grant): boolean => count >= ENOUGH;
  const found = own.find(fits) ?? grantsFromDirectory(kind, name).find(fits);
  if (found) return found;
  const taken = [...grantsIn('uid'), ...grantsIn('gid')];
  const first = taken.reduce((end, grant) => Math.max(end, grant.first + grant.count), USUAL.first);
  const range = `${first}-${first + USUAL.count - 1}`;
  const has = own.length === 0 ? 'no subordinate ids' : `no range of ${ENOUGH} subordinate ids`;
  throw new MplayerError('no-subordinate-ids', `${name} has ${has} in /etc/sub${kind}`, {
    hint: `Run \`sudo usermod --add-subuids ${range} --add-subgids ${range} ${name}\` once, or run mplayer with sudo.`,
  });
}
