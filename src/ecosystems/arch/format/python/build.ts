/** Installs a Python project into /install_root. */
import type { BuildAction } from '../../../../contracts/format.ts';
import type { Rule } from '../../../../contracts/rule.ts';
import { script } from '../../../../contracts/script.ts';
import type { Project } from '../../../../project/project.ts';
import metadataScript from '../../../../rules/python/metadata.py';
import prepare from '../../../../rules/python/prepare.sh';
import { decodedSettings } from '../../../../rules/python/settings.ts';
import { ARCH_ENV } from '../makepkg.ts';
import buildScript from './build.sh';
import variablesScript from './variables.py';

const SCRIPT = script(prepare, buildScript);

/** With `described`, a PKGBUILD has the metadata already. */
export function pythonAction(project: Project, rule: Rule, carch: string, described: boolean): BuildAction {
  return {
    job: {
      script: SCRIPT,
      args: [rule.name === 'script' ? rule.file : '', described ? '' : 'variables'],
      // The order of a set in compiled modules follows the hash seed.
      env: { ...ARCH_ENV, CARCH: carch, PYTHONHASHSEED: '0' },
      files: { ...decodedSettings(project), 'metadata.py': metadataScript, 'variables.py': variablesScript },
    },
    output: 'install_root',
    facts: { rule: rule.file },
    sourcePath: 'project',
    resumable: false,
  };
}
