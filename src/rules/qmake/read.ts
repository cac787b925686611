import { posix } from 'node:path';
import type { FileReader } from '../../project/readers/fields.ts';
import { projectFiles } from './project-file.ts';

/** The project is named after its file's TARGET, and has the VERSION of its first program, or else of its first library. */
export const readersOf = (top: string, file: string): FileReader[] => [
  {
    files: () => [top + file],
    read(path, { source }) {
      const parts = projectFiles(source, path, 6).map(({ variables }) => variables);
      const isLibrary = (part: (typeof parts)[number]): number => Number(part.get('TEMPLATE')?.[0] === 'lib');
      const [target = posix.basename(file, '.pro')] = parts[0]!.get('TARGET') ?? [];
      return {
        name: /^(src|source|app|main|all|project|build)$/i.test(target) ? undefined : target,
        version: parts.toSorted((a, b) => isLibrary(a) - isLibrary(b)).map((part) => part.get('VERSION')?.[0]),
        summary: parts[0]!.get('QMAKE_TARGET_DESCRIPTION')?.join(' '),
      };
    },
  },
];
