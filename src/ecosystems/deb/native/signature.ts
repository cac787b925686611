/** Checks OpenPGP signatures with gpgv, as dpkg-source and uscan do. */
import type { FileContent } from '../../../../layers/sandbox/job.ts';
import type { Examiner, HostPaths } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import gpgv from './gpgv.sh';

/** `unknown` has the id of a key that is in no keyring, or that gpgv cannot use. */
export type Verdict = 'good' | 'bad' | { unknown: string };

/** Of several signatures, one good one will do. A key that has expired since counts, and a revoked one does not. */
export function verdictOf(status: string): Verdict {
  const said = (words: string): string | undefined =>
    new RegExp(String.raw`^\[GNUPG:\] (?:${words}) (\w+)`, 'm').exec(status)?.[1];
  if (said('BADSIG|REVKEYSIG')) return 'bad';
  if (said('GOODSIG|EXPKEYSIG|EXPSIG')) return 'good';
  const unknown = said('ERRSIG');
  return unknown ? { unknown } : 'bad';
}

/** `signed` has the signature first. `keys` and `keyrings` are as source-keys.ts gives them. */
export async function verify(
  examiner: Examiner,
  signed: HostPaths,
  keys: Record<string, FileContent>,
  keyrings: HostPaths = {},
): Promise<Verdict> {
  const job = { script: script(gpgv), args: Object.keys(signed), files: keys };
  return verdictOf(
    await examiner.examine(`the signature of ${job.args.at(-1)}`, job, { ...signed, ...keyrings }, ['gpgv']),
  );
}
