import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { test } from 'node:test';
import { checkout } from '../../../../support/git.js';
import { writeFiles } from '../../../../support/harness.js';
import { sourceIn } from '../../../../support/source-files.js';

const { privateKey, publicKey } = generateKeyPairSync('ed25519');
const PEM = privateKey.export({ type: 'pkcs8', format: 'pem' });

const PGP = Buffer.from('9458046500000016092b06', 'hex');

const SECRETS = {
  '.env': 'A=b',
  'app/.env.production': 'A=b',
  'prod.env': 'A=b',
  '.netrc': 'machine a',
  '.npmrc': '//example.org/:_authToken=a',
  'deploy/anything': PEM,
  'account.json': JSON.stringify({ key: PEM }),
  'server.key': privateKey.export({ type: 'pkcs8', format: 'der' }),
  token: 'a',
  'api_token.txt': 'a',
  'secrets.yaml': 'a: b',
  'dist/bundle.js': `a("glpat-${'a'.repeat(20)}")`,
  'keys/signing.gpg': PGP,
  'settings.py': `A = "ghp_${'a'.repeat(36)}"`,
};

const HARMLESS = {
  '.env.example': 'A=',
  'empty/.env': '',
  'other/.npmrc': 'fund=false',
  'public.pem': publicKey.export({ type: 'spki', format: 'pem' }),
  'id_rsa.pub': 'ssh-rsa a',
  'dist/token.js': 'a',
  'tokens.txt': 'a',
  'bin/token': '#!/bin/sh',
  'parser.py': 'START = "-----BEGIN PRIVATE KEY-----"',
  'node_modules/a/test/key.pem': PEM,
};

test('untracked files look like secrets by their names or their content, and tracked ones never do', async () => {
  const [tracked, loose] = [
    { 'test/.env': 'A=b', 'test/key': PEM },
    { ...SECRETS, ...HARMLESS },
  ];
  for (const folder of [
    checkout({ ...tracked, '.gitignore': '*\n' }, loose),
    checkout(tracked, loose),
    writeFiles(loose),
  ])
    assert.deepEqual((await sourceIn(folder)).secrets.toSorted(), Object.keys(SECRETS).sort());
});

test('an untracked signing key in the top folder is no source, unless it is asked for', async () => {
  const folder = checkout({ 'tracked.gpg': PGP }, { 'secret.gpg': PGP });
  assert.deepEqual((await sourceIn(folder)).paths, ['tracked.gpg']);
  assert.ok((await sourceIn(writeFiles({ '.mplayerignore': '!secret.gpg' }, folder))).paths.includes('secret.gpg'));
});
