import type { Language, Use } from '../../../contracts/language.ts';
import type { BuildRule } from '../../../contracts/rule.ts';
import place from '../../place.sh';
import { USE_INSTALLED } from '../../script/index.ts';
import test from './test.sh';
import build from './build.sh';

const settings: Language['settings'] = async (user) => (await import('./settings.ts')).settingsOf(user);

/** An application with an environment of its own. Only `bundle = true` selects it. */
export const bundle: BuildRule = {
  name: 'bundle',
  files: () => ['pyproject.toml', 'setup.py'],
  script: place + build,
  test: USE_INSTALLED + test,
  suits: () => false,
  language: {
    name: 'python',
    title: 'Python',
    compiler: 'python',
    commands: ['pip3', 'python3'],
    read: async (tree, use) => (await import('./read.ts')).read(tree, use),
    client: async () => (await import('./client.ts')).bundleClient,
    settings,
  },
};

/** For any other Python project. It takes from the registry only a build back end that the release cannot supply. */
export const backEnd: Language = {
  name: 'back-end',
  title: 'Python',
  commands: ['pip3'],
  optional: true,
  read: async (tree, use) => (await import('./read.ts')).readBackEnd(tree, use),
  client: async () => (await import('./client.ts')).backEndClient,
  settings,
};

export const BACK_END: Use = { language: backEnd.name, top: '', own: true, options: [] };
