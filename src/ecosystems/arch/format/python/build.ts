/** Installs a Python project into /install_root. */
import type { BuildAction } from '../../../../contracts/format.ts';
import type { Rule } from '../../../../contracts/rule.ts';
import { script } from '../../../../contracts/script.ts';
import type { Project } from '../../../../project/project.ts';
import { FLAG_RETRIES } from '../../../../rules/flags.ts';
import { BACK_END } from '../../../../rules/languages/python/index.ts';
import metadataScript from '../../../../rules/python/metadata.py';
import { pythonPrelude } from '../../../../rules/python/prepare.ts';
import { decodedSettings } from '../../../../rules/python/settings.ts';
import versionScript from '../../../../rules/python/version.py';
import conventions from '../conventions.sh';
import { buildEnv } from '../../syntax/makepkg.ts';
import type { Variables } from '../../syntax/srcinfo.ts';
import buildScript from './build.sh';
import variablesScript from './variables.py';

const SCRIPT = script(pythonPrelude(conventions), buildScript);

/** `described` is the metadata, where a PKGBUILD has it already. */
export function pythonAction(project: Project, rule: Rule, carch: string, described?: Variables): BuildAction {
  return {
    job: {
      script: SCRIPT,
      args: [rule.name === 'script' ? rule.file : '', described ? '' : 'variables'],
      // The order of a set in compiled modules follows the hash seed.
      env: { ...buildEnv(described), CARCH: carch, PYTHONHASHSEED: '0' },
      files: {
        ...decodedSettings(project),
        'metadata.py': metadataScript,
        'variables.py': variablesScript,
        'version.py': versionScript,
      },
    },
    output: 'install_root',
    facts: { rule: rule.file },
    sourcePath: 'project',
    resumable: false,
    retries: FLAG_RETRIES,
    language: BACK_END,
  };
}
