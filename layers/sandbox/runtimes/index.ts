import { ROOTLESS } from '../../../store/ids.ts';
import { bubblewrap } from './bubblewrap.ts';
import { nspawn } from './nspawn.ts';

export const RUNTIME = ROOTLESS ? bubblewrap : nspawn;

/** What the sandbox needs on the host, with the Debian package that has each. */
export const SANDBOX_PROGRAMS = { ...RUNTIME.programs, unshare: 'util-linux', nsenter: 'util-linux', mount: 'mount' };
