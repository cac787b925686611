import fs from 'node:fs';
import { join } from 'node:path';
import { run, scratch, writeFiles } from './harness.js';

/** The host's apt, with a state of its own and these sources. `fetch` returns a package's bytes. */
export function aptClient(files) {
  const state = writeFiles({ ...files, 'lists/partial/.keep': '', status: '' });
  const settings = {
    'Dir::Etc::sourcelist': '/dev/null',
    'Dir::Etc::sourceparts': join(state, 'sources'),
    'Dir::State::lists': join(state, 'lists'),
    'Dir::State::status': join(state, 'status'),
    'Dir::Cache': state,
    'APT::Sandbox::User': 'root',
    'Acquire::http::Proxy': 'DIRECT',
  };
  const options = Object.entries(settings).map((setting) => `-o${setting.join('=')}`);
  return {
    update: (...more) => run('apt-get', [...options, ...more, 'update', '--error-on=any']),
    versions: async (name) =>
      (await run('apt-cache', [...options, 'madison', name])).match(/(?<=\| +)\S+(?= \|)/g) ?? [],
    async fetch(name, ...more) {
      const cwd = scratch('fetched');
      await run('apt-get', [...options, ...more, 'download', name], { cwd });
      return fs.readFileSync(join(cwd, fs.readdirSync(cwd)[0]));
    },
  };
}

/** Has it download a package from a flat repository. */
export async function aptFetches(repository, trust, name) {
  const client = aptClient({ 'sources/flat.list': `deb [${trust}] copy:${repository} ./\n` });
  await client.update();
  return client.fetch(name);
}
