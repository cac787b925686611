// Arch's stand-in with the languages' toolchains.

import { REPACKED } from './arch-packages.mjs';
import { make as makeArch } from './arch.mjs';
import { versionIn } from './root.mjs';

export function make(context) {
  const versionOf = (deb) => `${versionIn(context.root, deb)}-1`;
  const extra = (name, ...from) => ({ name, repo: 'extra', from, version: versionOf(from[0]) });
  return makeArch(context, undefined, [
    ...REPACKED.map((entry) => (entry.name === 'python' ? { ...entry, version: versionOf('python3') } : entry)),
    { ...extra('python-pip', 'python3-pip'), unowned: ['etc/ssl/certs/ca-certificates.crt'] },
    extra('rust', 'rustc', 'cargo'),
    extra('go', 'golang-go'),
    extra('nodejs', 'nodejs'),
    extra('npm', 'npm'),
  ]);
}
