import type { Format, Packaging } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import { RULES } from '../../../rules/index.ts';
import { isPythonProject } from '../../../rules/python/index.ts';
import loginShell from '../../login-shell.sh';
import { isPackagingOnly } from '../native/upstream.ts';
import { MODULES } from '../modules.ts';
import { PROVIDERS } from '../providers.ts';
import { parseRequirements } from '../syntax/requirements.ts';
import { buildsItsSource, findSpec, mayHaveFiles, tagIn } from '../syntax/spec-file.ts';
import { TOOLCHAIN, rpmEnv } from '../syntax/target.ts';
import conventions from './conventions.sh';
import { readSpec } from './spec.ts';

const readPython: Format['readPython'] = async (project, triplet, options) =>
  (await import('./bdist.ts')).readBdist(project, triplet, options);

export const rpm: Format = {
  find(project, triplet, options) {
    const spec = findSpec(project, options.warn);
    if (!spec) return undefined;
    const hasFiles = mayHaveFiles(spec.text);
    // As in multipackager, a setup.py comes before a spec. A pyproject.toml alone does not.
    const isPythons = hasFiles && isPythonProject(project) && !project.has('setup.py') && options.native === undefined;
    const commands: Packaging['commands'] = buildsItsSource(spec.text) ? 'whole' : hasFiles ? 'some' : 'none';
    return {
      path: spec.path,
      name: tagIn(spec.text, 'Name'),
      commands:
        isPackagingOnly(
          project,
          spec,
          options,
          RULES.flatMap((rule) => rule.files(triplet.type)).find((file) => project.has(file)),
        ) || isPythons
          ? 'only'
          : commands,
      native: async () => (await import('../native/native.ts')).planNative(project, triplet, options, spec),
      read: async (python) =>
        python && project.has('setup.py')
          ? readPython(project, triplet, options, python)
          : readSpec(project, triplet, options, spec),
    };
  },
  hasPythonSettings: (project) => project.has('setup.cfg') && /^\[bdist_rpm\]/m.test(project.text('setup.cfg', true)),
  readPython,
  conventions: (triplet) => ({
    sections: ['rpm', triplet.type],
    // A package may be for all architectures, and the rebuilds of Enterprise Linux share one tag.
    nameScope: `inferred rpm ${triplet.release}`,
    toolchain: TOOLCHAIN,
    // Enterprise Linux has neither of these.
    tools: { 'python(build)': ['python3-pip'], 'python(installer)': [] },
    assumesBase: false,
    passes: [],
    script: script(loginShell, conventions),
    env: rpmEnv(triplet),
    requirements(text, file, line) {
      const choices = text.split('|').map((one) => parseRequirements(one, file, line));
      return choices.length > 1 ? [`(${choices.flat().join(' or ')})`] : choices[0]!;
    },
  }),
  renderer: async () => (await import('./render.ts')).renderer,
  providers: PROVIDERS,
  modules: MODULES,
  compilers: async () => (await import('../compilers.ts')).COMPILERS,
  requirements: (value) => parseRequirements(value, '--with'),
};
