import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { before, test } from 'node:test';
import { makeKey } from '../support/apt-repository.js';
import { archProject, member, useArch } from '../support/arch.js';
import { configFile, copyOfSharedStore, scratch, stdoutOf } from '../support/harness.js';

const arch = await useArch();
const repository = scratch('repository');
let [key, stranger, file, cache] = [];

// A repository that mplayer makes and signs, with a package that no store has seen.
before(async () => {
  [key, stranger] = [await makeKey(), await makeKey()];
  const secret = await key.secret('--armor');
  const folder = archProject('signed', `echo ${basename(repository)} > "$out/word"`);
  [file] = (await arch.build(folder, { output: repository, args: ['--repo', '--sign-key', secret] })).packages;
  cache = await copyOfSharedStore();
});

test('a release that the configured key has not signed is refused', async () => {
  const config = configFile(`${arch.text.replace(/^keyring: .*$/gm, '')}keyring: arch ${stranger.keyring}`);
  const { error } = await arch.build(archProject('any', ''), { config, cache, status: 1 });
  assert.equal(error.code, 'bad-signature');
  assert.match(error.message, /archlinux-keyring/);
});

test('a package is installed only with the right bytes and a trusted signature', async () => {
  const folder = archProject('user', 'cp /usr/share/signed/word "$out"', 'makedepends=(signed)');
  const more = `repository: arch * mplayer file://${repository} signed-by=${key.keyring}`;
  const [bytes, signature] = [file, `${file}.sig`].map((path) => fs.readFileSync(path));
  const refusal = async () => (await arch.build(folder, { more, cache, status: 1 })).error.message;

  fs.writeFileSync(file, Buffer.from(bytes).fill(0, 100, 104));
  assert.match(await refusal(), /signed 1\.0-1: .* does not match its SHA-256/);
  fs.writeFileSync(file, bytes);

  await stranger.gpg('--detach-sign', file);
  assert.match(await refusal(), /No trusted key has signed signed 1\.0-1/);
  fs.writeFileSync(`${file}.sig`, signature);

  const built = await arch.build(folder, { more, cache });
  assert.equal(await member(built.packages[0], 'usr/share/user/word'), basename(repository));
});

test("in a shell, pacman installs from the release's repositories and checks their signatures", async () => {
  const command = 'pacman --sync --noconfirm tree >&2 && tree --version && pacman -Qi tree';
  const args = ['shell', join(scratch(), 'root'), arch.triplet, '--', 'sh', '-c', command];
  const stdout = await stdoutOf(args, { cache, config: configFile(arch.text) });
  assert.match(stdout, /^tree v.*Validated By *: .*Signature/s);
});
