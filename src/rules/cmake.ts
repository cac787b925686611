import type { BuildRule } from '../contracts/rule.ts';
import build from './cmake.sh';

const inProject = (tail: string): RegExp => new RegExp(`^[ \\t]*project\\s*\\(${tail}`, 'im');

export const cmake: BuildRule = {
  name: 'cmake',
  files: () => ['CMakeLists.txt'],
  tools: ['command(cmake)'],
  script: build,
  clues: [
    {
      file: 'CMakeLists.txt',
      rank: 20,
      patterns: {
        name: inProject('\\s*"?([\\w.+-]+)'),
        version: inProject('[^)]*?\\bVERSION\\s+"?([\\w.]+)'),
        summary: inProject('[^)]*?\\bDESCRIPTION\\s+"([^"]+)"'),
      },
    },
  ],
};
