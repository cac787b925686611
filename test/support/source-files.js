// A project's source as a build would get it, without a build.
import { after } from 'node:test';
import { OUTPUTS, loadTraces } from '../../src/ecosystems/index.ts';
import { Project } from '../../src/project/project.ts';
import { sourceFiles } from '../../src/project/source-files.ts';
import { Store } from '../../store/store.ts';
import { scratch } from './harness.js';

process.env.HOME = scratch('home');
for (const name of ['XDG_CONFIG_HOME', 'SUDO_UID']) delete process.env[name];

export const store = await Store.open(scratch('cache'));
after(() => store.close());

/** With `paths`, those of its files. */
export async function sourceIn(folder, options = {}) {
  const source = await sourceFiles(store, new Project(folder), 'tests', {
    outputs: OUTPUTS,
    traces: loadTraces,
    skip: [],
    ...options,
  });
  return { ...source, paths: source.entries.filter(({ type }) => type !== 'directory').map(({ path }) => path) };
}
