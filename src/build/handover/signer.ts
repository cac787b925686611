/** Signs with the host's gpg, so that a secret key enters no container, layer or log. */
import fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { ROOTLESS, asUser, needIds } from '../../../store/ids.ts';
import { removeTree } from '../../../store/remove.ts';
import { findProgram, runTool } from '../../../store/tool.ts';
import type { Signature } from '../../contracts/handover.ts';

export interface Signer {
  fingerprint: string;
  /** In ASCII armour. */
  publicKey: string;
  sign(file: string, signature: string, form: Signature['form']): Promise<void>;
}

const FORMS = { clear: ['--clearsign'], armor: ['--detach-sign', '--armor'], binary: ['--detach-sign'] };

function badKey(key: string, why: string): MplayerError {
  return new MplayerError('bad-sign-key', `Cannot sign with ${key}: ${why}`, {
    hint:
      'Give --sign-key a file from `gpg --export-secret-keys`, or the id of a key in $GNUPGHOME. ' +
      'A passphrase goes in MPLAYER_SIGN_PASSPHRASE.',
    usage: true,
  });
}

async function signerIn(home: string | undefined, key: string, isFile: boolean): Promise<Signer> {
  const passphrase = process.env.MPLAYER_SIGN_PASSPHRASE;
  async function gpg(...args: string[]): Promise<string> {
    // A key from a file has no agent of the user's that could ask for its passphrase.
    const ask = isFile || passphrase !== undefined ? ['--pinentry-mode=loopback', '--passphrase-fd=0'] : [];
    try {
      const [program, ...words] = [...asUser(), 'gpg', '--batch', '--quiet', ...(home ? ['--homedir', home] : [])];
      return await runTool(program!, [...words, ...ask, ...args], {
        env: ROOTLESS ? { HOME: homedir() } : {},
        input: `${passphrase ?? ''}\n`,
      });
    } catch (error) {
      if (!hasCode(error, 'tool-failed')) throw error;
      throw badKey(
        key,
        (error as Error).message
          .trim()
          .split(/\n|gpg: /)
          .at(-1)!,
      );
    }
  }
  if (isFile) {
    // It may be a pipe that only this process has open.
    fs.writeFileSync(join(home!, 'key'), fs.readFileSync(key));
    await gpg('--import', join(home!, 'key'));
  }
  const listing = await gpg('--with-colons', '--list-secret-keys', '--', ...(isFile ? [] : [key]));
  const [fingerprint, ...others] = [...listing.matchAll(/^sec:.*\nfpr:+(\w+):/gm)].map((match) => match[1]!);
  if (!fingerprint) throw badKey(key, 'it holds no secret key');
  if (others.length > 0) throw badKey(key, `it stands for ${others.length + 1} secret keys`);
  return {
    fingerprint,
    publicKey: `${await gpg('--armor', '--export', fingerprint)}\n`,
    async sign(file, signature, form) {
      // apt and rpm refuse SHA-1, which an old key may still prefer.
      await gpg('--local-user', fingerprint, '--digest-algo=SHA512', '--output', signature, ...FORMS[form], '--', file);
    },
  };
}

/** `key` is a file with a secret key, or else names one in the caller's keyring. */
export async function withSigner<T>(key: string, use: (signer: Signer) => Promise<T>): Promise<T> {
  // A key from a pipe can be read only once.
  needIds();
  if (!findProgram('gpg'))
    throw new MplayerError('missing-tool', 'Not installed: gpg, which --sign-key needs', {
      hint: 'Install gpg and gpg-agent.',
    });
  if (key.includes('PRIVATE KEY'))
    throw badKey('the given text', '--sign-key takes the name of a file, not its content');
  if (!stat(key)?.isFile() && !stat(key)?.isFIFO()) {
    if (key.includes('/')) throw badKey(key, 'there is no such file');
    return use(await signerIn(process.env.GNUPGHOME, key, false));
  }
  // The agent's socket needs a short path. The agent ends by itself when its folder goes.
  const home = fs.mkdtempSync(join(tmpdir(), 'mplayer-gpg-'));
  try {
    return await use(await signerIn(home, key, true));
  } finally {
    await removeTree(home);
  }
}
