/** The signatures among a PKGBUILD's sources. As under makepkg, one by an unknown key fails like a bad one. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import { ADD_A_KEY, configuredKeys, hostKeyrings } from '../../keyrings.ts';
import linkUpstream from './link-upstream.sh';
import { MAKEPKG } from '../syntax/makepkg.ts';
import signatures from './signatures.sh';
import { SIGNATURE, parseSource } from '../syntax/sources.ts';
import type { Variables } from '../syntax/srcinfo.ts';

export function hasSignatures({ source = [] }: Variables): boolean {
  return source
    .map(parseSource)
    .some(({ name, url, checkout }) => (checkout ? /\?signed(#|$)/.test(url) : SIGNATURE.test(name)));
}

/** `inspector` stands on the remote sources, and `prepare` puts the recipe in /project. */
export async function checkSignatures(
  inspector: Inspector,
  path: string,
  { validpgpkeys = [] }: Variables,
  prepare: Job,
  options: { source?: boolean } = {},
): Promise<void> {
  const job = {
    script: script(MAKEPKG, linkUpstream, prepare.script, signatures),
    args: validpgpkeys,
    env: { ...prepare.env, MAKEPKG_LINT_PKGBUILD: '0' },
    files: { ...prepare.files, ...configuredKeys(inspector.config, (key) => key) },
  };
  try {
    await inspector.query(`the sources of ${path}`, job, { ...options, files: hostKeyrings() });
  } catch (error) {
    const [, name, cause] = (error instanceof MplayerError && /: refused (.*?): (.*)$/.exec(error.message)) || [];
    if (!cause) throw error;
    throw new MplayerError('bad-signature', `${path}: the signature of ${name} is refused: ${cause}`, {
      hint: /unknown public key|not trusted/.test(cause)
        ? `List the key in validpgpkeys, and get it with \`gpg --recv-keys\`. Then export it to keys/pgp/FINGERPRINT.asc beside the PKGBUILD, or ${ADD_A_KEY}.`
        : 'Find out why it differs. If upstream has a new key, make sure of that, and list it in validpgpkeys.',
    });
  }
}
