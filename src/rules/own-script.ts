import type { BuildRule } from '../contracts/rule.ts';

export const ownScript: BuildRule = {
  name: 'script',
  files: (type) => [...(type ? [`multipackager_${type}.sh`] : []), 'multipackager.sh'],
  script: 'exec bash "./$1" /install_root',
};
