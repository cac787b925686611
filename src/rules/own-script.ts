import type { BuildRule } from '../contracts/rule.ts';
import makefiles from './makefiles.sh';
import run from './own-script.sh';

/** Defines `run_own_script`. */
export const OWN_SCRIPT = makefiles + run;

export const ownScript: BuildRule = {
  name: 'script',
  files: (type) => [...(type ? [`multipackager_${type}.sh`] : []), 'multipackager.sh'],
  script: `${OWN_SCRIPT}run_own_script "$1"\nsettle_folders "$1"`,
  system: 'script',
  traces: { packaging: /^multipackager(_\w+)?\.sh$/i },
};
