import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { MplayerError, hasCode } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import { ROOTLESS } from '../../store/ids.ts';
import { findProgram } from '../../store/tool.ts';
import type { Work } from '../work/work.ts';
import { prepareContainer } from './container.ts';
import { runLogged } from './logged.ts';
import { Namespace } from './namespace.ts';
import { RUNTIME } from './runtimes/index.ts';

const NO_OVERLAY = `OverlayFS of Linux 5.${ROOTLESS ? 11 : 10} or later is needed: try \`sudo modprobe overlay\`.`;

/** Starts a container the way builds do, on an overlay that borrows the host's programs. Says what worked. */
export function tryContainer(work: Work): Promise<string> {
  return Namespace.with(work.folder, work.signal, async (namespace) => {
    const lower = join(work.folder, 'lower');
    for (const name of ['usr', 'etc']) fs.mkdirSync(join(lower, name), { recursive: true });
    const binds = ['/usr', '/bin', '/lib', '/lib64']
      .filter((path) => stat(path))
      .map((path) => ({ host: fs.realpathSync(path), guest: path }));
    const contents = { root: [{ path: lower }], network: false, privileged: false, binds };
    // Packages cannot be installed where a security module denies this.
    const chown = [join(fs.realpathSync(dirname(findProgram('chown')!)), 'chown'), '1:1', '/etc'];
    const command = await prepareContainer(work, namespace, contents, chown).catch((error: Error) => {
      throw hasCode(error, 'tool-failed') ? new MplayerError('doctor', error.message, { hint: NO_OVERLAY }) : error;
    });
    if ((await runLogged(namespace, command, RUNTIME.env, work)) !== 0)
      throw new MplayerError('doctor', `${RUNTIME.name} failed: ${work.log.tail(3)}`, { hint: RUNTIME.hint });
    return `OverlayFS mounts, and ${RUNTIME.name} runs on it`;
  });
}
