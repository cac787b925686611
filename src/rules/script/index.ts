import type { BuildRule } from '../../contracts/rule.ts';
import makefiles from '../make/makefiles.sh';
import installed from './installed.sh';
import run from './run.sh';

/** Defines `run_own_script`. */
export const OWN_SCRIPT = makefiles + run;

/** Defines `use_installed`. */
export const USE_INSTALLED = installed;

/** Precedes the commands that follow an install. */
export const AFTER_INSTALL = `${OWN_SCRIPT}${installed}use_installed\ncd "$PROJECT/$SUBFOLDER"\n`;

export const ownScript: BuildRule = {
  name: 'script',
  files: (type) => [...(type ? [`multipackager_${type}.sh`] : []), 'multipackager.sh'],
  script: `${OWN_SCRIPT}run_own_script "$1"`,
  traces: { packaging: /^multipackager(_\w+)?\.sh$/i },
};
