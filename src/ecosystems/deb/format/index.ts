import type { Format } from '../../../contracts/format.ts';
import { someOf } from '../../../text/words.ts';
import { forTarget } from '../apt/cross.ts';
import { MODULES } from '../modules.ts';
import { PROVIDERS } from '../providers.ts';
import { TOOLCHAIN, buildContext, debianEnv, findControl } from '../syntax/control-file.ts';
import { parseRelations, reduceRelations } from '../syntax/relations.ts';
import { readControl } from './control.ts';
import conventions from './conventions.sh';

const readPython: Format['readPython'] = async (...given) => (await import('./stdeb.ts')).readStdeb(...given);

export const deb: Format = {
  find(project, triplet, options) {
    const control = findControl(project, triplet);
    if (!control) return undefined;
    const { path, folder, stanzas } = control;
    const hasVersion = stanzas.some((stanza) => stanza.has('version'));
    return {
      path,
      name: stanzas.find((stanza) => stanza.has('package'))?.get('package')?.value,
      commands: project.has(`${folder}/rules`) && !hasVersion ? 'only' : 'never',
      native: async () => (await import('../native/source-tree.ts')).planSourceTree(project, triplet, options, control),
      read(python) {
        // A script leaves the packaging to mplayer, as far as its text tells.
        const installs =
          python?.endsWith('.sh') && !/deb_dist|bdist_deb|py2dsc|\.deb\b|dpkg/.test(project.text(python, true));
        if (!python || (hasVersion && installs)) return readControl(project, triplet, options, control);
        options.warn(`${path} is not used: a Python project's package is described by stdeb.cfg`);
        return readPython(project, triplet, options, python);
      },
    };
  },
  hasPythonSettings: (project) => project.has('stdeb.cfg'),
  readPython,
  warnOfUnused(project, { warn }) {
    const files = project
      .list('debian')
      .sort()
      .map((name) => `debian/${name}`);
    if (files.length > 0) warn(`there is no debian/control, so these are not used: ${someOf(files, 50)}`);
  },
  conventions: (triplet) => ({
    sections: ['deb', triplet.type],
    // Debian's names do not tell the release, and a package may be for all architectures.
    nameScope: 'inferred deb',
    toolchain: TOOLCHAIN,
    assumesBase: true,
    passes: [],
    script: conventions,
    env: debianEnv(),
    requirements(text, file, line) {
      // As the other formats spell a bound. To dpkg, a single < would take the version itself too.
      const value = text.replace(
        /(?<=^|[|,] *)([\w.+-]+) *([<>]=?|<<|>>|==?) *(\w[\w.+~:-]*)/g,
        (_, name, sign: string, version) => `${name} (${{ '<': '<<', '>': '>>', '==': '=' }[sign] ?? sign} ${version})`,
      );
      return reduceRelations(parseRelations({ name: 'dependency', value, line }, file), buildContext(triplet));
    },
  }),
  renderer: async () => (await import('./render.ts')).renderer,
  adapt: async (plan, triplet) => (triplet.builtOn ? (await import('./cross.ts')).crossPlan(plan, triplet) : plan),
  providers: PROVIDERS,
  modules: MODULES,
  compilers: async () => (await import('../compilers.ts')).COMPILERS,
  requirements: (value, triplet) =>
    reduceRelations(parseRelations({ name: 'package', value, line: 0 }, '--with'), buildContext(triplet)).map((text) =>
      triplet.builtOn ? forTarget(text) : text,
    ),
};
