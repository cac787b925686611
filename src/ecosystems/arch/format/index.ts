import { MplayerError } from '../../../../store/error.ts';
import type { Format } from '../../../contracts/format.ts';
import { PKGBUILD } from '../native/read-pkgbuild.ts';
import { MODULES } from '../modules.ts';
import { PROVIDERS } from '../providers.ts';
import { ARCH_ENV, TOOLCHAIN } from '../syntax/makepkg.ts';
import { buildsItsSource, mayHaveFunctions } from '../syntax/pkgbuild-text.ts';
import { requirementsIn } from '../syntax/srcinfo.ts';
import conventions from './conventions.sh';
import { STPACMAN, planFunctions, readMetadata, readStpacman } from './readers.ts';

export const arch: Format = {
  find(project, triplet, options) {
    if (!/^\d+(\.\d+)?$/.test(options.revision)) {
      throw new MplayerError('bad-value', `An Arch package cannot have the revision ${options.revision}`, {
        hint: 'Use a number such as 2 or 2.1.',
      });
    }
    if (!project.has(PKGBUILD)) return undefined;
    const text = project.text(PKGBUILD);
    return {
      path: project.path(PKGBUILD),
      name: /^pkgname=["']?([\w.+-]+)/m.exec(text)?.[1],
      commands: buildsItsSource(text) ? 'whole' : mayHaveFunctions(text) ? 'some' : 'none',
      native: () => Promise.resolve(planFunctions(project, triplet, options)),
      read: async (python) => readMetadata(project, triplet, options, python),
    };
  },
  hasPythonSettings: (project) => project.has(STPACMAN),
  readPython: async (project, _, options) => readStpacman(project, options),
  conventions: () => ({
    sections: ['arch'],
    nameScope: 'inferred arch',
    toolchain: TOOLCHAIN,
    assumesBase: false,
    // pacman refuses a folder where the system has a link, and makepkg would make the other changes.
    passes: ['merged-usr', 'caches', 'libtool', 'static-libraries'],
    script: conventions,
    env: ARCH_ENV,
    requirements: (text, file, line) => requirementsIn([text], file, line).map((one) => one.text),
  }),
  renderer: async () => (await import('./render.ts')).renderer,
  async adapt(plan, triplet, options) {
    if (!options.aur) return plan;
    return {
      ...plan,
      async describe(inspector) {
        const [description, { withAur }] = [await plan.describe(inspector), await import('../native/aur.ts')];
        return { ...description, dependencies: await withAur(inspector, triplet, description.dependencies, options) };
      },
    };
  },
  providers: PROVIDERS,
  modules: MODULES,
  compilers: async () => (await import('../compilers.ts')).COMPILERS,
  requirements: (value) => requirementsIn([value], '--with').map(({ text }) => text),
};
