/** Arch builds its modules again for each series of an interpreter, whose folders have its number. */
import { seriesOf, type BuiltIn, type Modules } from '../../contracts/modules.ts';

function modulesOf(interpreter: string): Modules[keyof Modules] {
  return {
    nameOf: (library) => `${interpreter}-${library.toLowerCase()}`,
    abiOf: ({ versionOf }: BuiltIn) =>
      seriesOf(versionOf(interpreter)).flatMap(([first, next]) => [
        `${interpreter}>=${first}`,
        `${interpreter}<${next}`,
      ]),
  };
}

export const MODULES: Modules = { perl: modulesOf('perl'), ruby: modulesOf('ruby') };
