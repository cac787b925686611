import type { Action } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import adjust from '../../../installed/adjust.sh';
import { PIECES } from '../../../installed/pieces.ts';
import type { BinaryControl } from './binary-control.ts';
import type { Given } from './complete.ts';
import type { DebianFolder } from './debian-folder.ts';
import packageScript from './package.sh';
import services from './services.sh';

/** Wraps /install_root in a .deb. `depends` is that field as it was written. */
export function packageAction(control: BinaryControl, folder: DebianFolder, depends: string, revision: string): Action {
  const given: Given = {
    name: control.name,
    version: /^Version: (.*)/m.exec(control.text)![1]!,
    placed: folder.placed.map(({ path }) => path),
    moreConffiles: folder.moreConffiles,
    miscDepends: depends.includes('${misc:Depends}'),
    services: script(services),
  };
  return {
    job: {
      script: script(adjust, packageScript),
      args: [control.fileName, control.name, depends.includes('${shlibs:Depends}') ? 'shlibs' : ''],
      files: { ...folder.control, control: control.text },
    },
    output: 'output',
    facts: { revision },
    completion: {
      inputs: [PIECES, given],
      run: async (root, built) => (await import('./complete.ts')).complete(root, built, folder.control, given),
    },
  };
}
