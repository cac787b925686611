/** A Python project. stdeb describes the package and pybuild builds it. */
import type { Description, Plan, PlanOptions } from '../../../../contracts/format.ts';
import type { Requirement } from '../../../../contracts/request.ts';
import type { Rule } from '../../../../contracts/rule.ts';
import { script } from '../../../../contracts/script.ts';
import type { Project } from '../../../../project/project.ts';
import { FLAG_RETRIES } from '../../../../rules/flags.ts';
import { forRule } from '../../../../rules/index.ts';
import { BACK_END } from '../../../../rules/languages/python/index.ts';
import metadataScript from '../../../../rules/python/metadata.py';
import { pythonPrelude } from '../../../../rules/python/prepare.ts';
import { buildSystemRequires } from '../../../../rules/wants/python.ts';
import { decodedSettings } from '../../../../rules/python/settings.ts';
import versionScript from '../../../../rules/python/version.py';
import type { Triplet } from '../../../../triplet.ts';
import { policyFor } from '../../../policy.ts';
import { PROVIDERS } from '../../providers.ts';
import { TOOLCHAIN, buildContext, debianEnv } from '../../syntax/control-file.ts';
import { conventionsFor } from '../conventions.ts';
import { copyrightFile } from '../copyright.ts';
import buildScript from './build.sh';
import debianizeScript from './debianize.py';
import packageScript from './package.sh';
import { readStdebConfig } from './stdeb.ts';
import upstreamVersionScript from './upstream-version.py';

const BUILD = script(pythonPrelude(conventionsFor()), buildScript);

const VERSION_FILES = { 'version.py': versionScript, 'upstream-version.py': upstreamVersionScript };

const TOOLS = ['debhelper', 'dh-python', 'python3-all', 'python3-all-dev', 'python3-setuptools', 'python3-stdeb'];
const PYPROJECT_TOOLS = ['pybuild-plugin-pyproject', 'python3-wheel'];

/** Build tools whose Debian name is not python3- and their name on PyPI. */
const DEBIAN_NAMES = new Map([
  ['cmake', 'cmake'],
  ['cython', 'cython3'],
  ['flit', 'flit'],
  ['flit-core', 'flit'],
  ['meson', 'meson'],
  ['meson-python', 'python3-mesonpy'],
  ['ninja', 'ninja-build'],
  ['oldest-supported-numpy', 'python3-numpy'],
  ['pyyaml', 'python3-yaml'],
  ['scikit-build', 'python3-skbuild'],
]);

/** The names are guesses. They must be right only when nothing else says what the build needs. */
async function backendRequirements(project: Project, certain: boolean): Promise<Requirement[]> {
  const names = (await buildSystemRequires(project)).map((name) => DEBIAN_NAMES.get(name) ?? `python3-${name}`);
  const from = `${project.path('pyproject.toml')} (Build-Depends in stdeb.cfg can name another package)`;
  return names.map((name) => (certain ? { text: name, from, replaceable: true } : { text: `${name} | python3`, from }));
}

export async function planPython(project: Project, triplet: Triplet, options: PlanOptions, rule: Rule): Promise<Plan> {
  const hasSetup = project.has('setup.py');
  const config = readStdebConfig(project, buildContext(triplet), options.warn);
  const backend = await backendRequirements(project, !hasSetup && config.required.length === 0);
  const description: Description = {
    dependencies: {
      required: [...config.required, ...backend],
      optional: config.optional,
      conflicts: config.conflicts,
    },
    declareIn: 'Build-Depends in stdeb.cfg',
    search: config.required.length > 0 ? undefined : { providers: PROVIDERS, wants: [] },
    build: {
      job: {
        script: BUILD,
        args: [hasSetup ? 'distutils' : 'pyproject', rule.name === 'script' ? rule.file : ''],
        env: { ...config.env, ...debianEnv() },
        files: {
          ...decodedSettings(project),
          ...VERSION_FILES,
          'metadata.py': metadataScript,
          'debianize.py': debianizeScript,
          copyright: copyrightFile('@NAME@', (await policyFor(options)).licence),
          'stdeb.json': JSON.stringify(config.sections),
        },
      },
      output: 'install_root',
      facts: { rule: rule.file },
      sourcePath: 'project',
      // setuptools never removes a module from its build folder, so a resumed build could ship a deleted one.
      resumable: false,
      retries: FLAG_RETRIES,
      language: BACK_END,
    },
    package: {
      job: {
        script: script(packageScript),
        args: [triplet.release, `${triplet.type}${options.revision}`],
        files: VERSION_FILES,
      },
      output: 'output',
      facts: { revision: options.revision },
    },
  };
  return {
    // Most of these packages are for all architectures.
    nameScope: `python ${triplet.type} ${triplet.release}`,
    toolchain: TOOLCHAIN,
    ruleTools: forRule(rule.file, [...TOOLS, ...(hasSetup ? [] : PYPROJECT_TOOLS)]),
    describe: () => description,
  };
}
