import type { BuildRule } from '../contracts/rule.ts';
import { MANIFEST_SETTINGS } from '../text/settings.ts';

export const setupPy: BuildRule = {
  name: 'python',
  files: () => ['setup.py'],
  clues: [{ file: 'setup.py', rank: 50, patterns: MANIFEST_SETTINGS }],
};
