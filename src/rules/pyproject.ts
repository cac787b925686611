import type { BuildRule } from '../contracts/rule.ts';
import { MANIFEST_SETTINGS } from '../text/settings.ts';

export const pyproject: BuildRule = {
  name: 'python',
  files: () => ['pyproject.toml'],
  clues: [{ file: 'pyproject.toml', rank: 40, patterns: MANIFEST_SETTINGS }],
};
