/** The starter files that belong to no ecosystem. */
import type { Facts, Files } from '../../contracts/starter.ts';
import ownScript from './multipackager.sh';

/** For a project that has no build system that mplayer knows. */
export function ruleStarter({ name }: Facts): Files {
  return { 'multipackager.sh': ownScript.replaceAll('@NAME@', name) };
}

/** For an empty folder, since a package must hold something. */
export function programStarter({ name }: Facts): Files {
  return { [`bin/${name}`]: `#!/bin/sh\necho 'Hello from ${name}'\n` };
}
