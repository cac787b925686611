import type { FileReader } from './fields.ts';
import { Program } from './literals.ts';

export const mesonBuild: FileReader = {
  files: /^meson\.build$/,
  read(path, { source }) {
    const program = new Program(source.project.text(path, true));
    const given = program.argumentsTo('project');
    const file = program.textOf(/^\s*files\s*(\(.*\))\s*$/s.exec(given.get('version') ?? '')?.[1]);
    return {
      name: program.textOf(given.get('0')),
      version: file ? source.text(file) : program.textOf(given.get('version')),
      // A list of several does not say whether all apply.
      license: program.textOf(given.get('license')?.replace(/^\s*\[([^,]*)(?:,\s*)?\]\s*$/, '$1')),
    };
  },
};
