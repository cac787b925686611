import fs from 'node:fs';
import { join } from 'node:path';
import { run, writeFiles } from './harness.js';

/** Has the host's apt, with a state of its own, download a package from a repository. */
export async function aptFetches(repository, trust, name) {
  const state = writeFiles({
    'sources.list': `deb [${trust}] copy:${repository} ./\n`,
    'lists/partial/.keep': '',
    status: '',
  });
  const settings = {
    'Dir::Etc::sourcelist': join(state, 'sources.list'),
    'Dir::Etc::sourceparts': '/dev/null',
    'Dir::State::lists': join(state, 'lists'),
    'Dir::State::status': join(state, 'status'),
    'Dir::Cache': state,
    'APT::Sandbox::User': 'root',
  };
  const options = Object.entries(settings).map((setting) => `-o${setting.join('=')}`);
  await run('apt-get', [...options, 'update', '--error-on=any']);
  await run('apt-get', [...options, 'download', name], { cwd: state });
  return fs.readFileSync(
    join(
      state,
      fs.readdirSync(state).find((file) => file.endsWith('.deb')),
    ),
  );
}
