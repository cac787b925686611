// Fedora's stand-in with the languages' toolchains.

import { make as makeFedora } from './fedora.mjs';
import { versionIn } from './root.mjs';

export function make(context) {
  const from = (name, deb, more) => ({ name, debs: [deb], version: versionIn(context.root, deb), ...more });
  return makeFedora(context, [
    from('rust', 'rustc', { requires: ['gcc'] }),
    from('cargo', 'cargo', { requires: ['rust'] }),
    from('golang', 'golang-go'),
    from('nodejs', 'nodejs', { epoch: 1 }),
    from('nodejs-devel', 'libnode-dev'),
    from('nodejs-npm', 'npm', { provides: ['npm'] }),
  ]);
}
