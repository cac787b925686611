import { MplayerError } from '../../../../store/error.ts';
import type { Format } from '../../../contracts/format.ts';
import { findRule, noRule } from '../../../rules/index.ts';
import { pythonRule } from '../../../rules/python/project.ts';
import { planLayout } from './layout.ts';
import { planNative } from './native.ts';
import { parseRequirements } from './requirements.ts';
import { SPEC_FOLDERS, findSpec } from './spec-file.ts';
import { mayHaveFiles } from './spec-text.ts';
import { isPackagingOnly } from './upstream.ts';

export const rpm: Format = {
  async plan(project, triplet, options) {
    const spec = findSpec(project, options.warn);
    const rule = findRule(project, triplet);
    if (spec && isPackagingOnly(project, spec, options, rule?.file)) return planNative(project, triplet, options, spec);
    // As in multipackager, a setup.py comes before a spec. A pyproject.toml alone does not.
    const python = !spec || (project.has('setup.py') && !options.native) ? pythonRule(project, triplet) : undefined;
    if (python) return (await import('./python/index.ts')).planPython(project, triplet, options, python);
    if (!spec) {
      throw new MplayerError('no-packaging-file', `${project.folder} has no packaging file for ${triplet.type}`, {
        hint: `Add rpm/NAME.spec. mplayer looked for *.spec in ${SPEC_FOLDERS.slice(0, -1).join(', ')} and the top folder.`,
      });
    }
    if (rule && rule.name !== 'python' && !options.native) return planLayout(project, triplet, options, spec, rule);
    if (!options.native && !mayHaveFiles(spec.text)) throw noRule(project, triplet);
    return planNative(project, triplet, options, spec);
  },
  requirements: (value) => parseRequirements(value, '--with'),
};
