// Keys that sign test sources.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { execa } from 'execa';

/** A new key in a keyring of its own. `env` makes that the user's. */
export async function sourceKey() {
  const env = { GNUPGHOME: fs.mkdtempSync(join(tmpdir(), 'mplayer-key-')) };
  const gpg = async (args, input) =>
    (await execa('gpg', ['--batch', '--quiet', ...args], { env, input, stripFinalNewline: false })).stdout;
  after(async () => {
    await execa('gpgconf', ['--kill', 'gpg-agent'], { env });
    fs.rmSync(env.GNUPGHOME, { recursive: true, force: true });
  });
  await gpg(['--passphrase', '', '--quick-generate-key', 'Tests <tests@example.org>', 'ed25519', 'sign', 'never']);
  const [armoured, file] = [await gpg(['--armor', '--export']), join(env.GNUPGHOME, 'key.asc')];
  fs.writeFileSync(file, armoured);
  return {
    env,
    armoured,
    file,
    fingerprint: /^fpr:+(\w+)/m.exec(await gpg(['--with-colons', '--list-keys']))[1],
    sign: (bytes) => gpg(['--armor', '--detach-sign'], bytes),
    clearSign: (text) => gpg(['--clearsign'], text),
  };
}
