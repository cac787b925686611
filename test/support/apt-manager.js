// Drives mplayer's apt manager directly. On a small repository, the real apt answers in a fraction of a second.
import fs from 'node:fs';
import { join } from 'node:path';
import { withWork } from '../../layers/work/work.ts';
import { parseConfig } from '../../src/config/parse.ts';
import { VOCABULARY, distributionOf } from '../../src/ecosystems/index.ts';
import { storeLocalPackage } from '../../src/roots/request.ts';
import { parseTriplet } from '../../src/triplet.ts';
import { Store } from '../../store/store.ts';
import { BOOKWORM, control, scratch, writeFiles } from './harness.js';

/** Fetches the index that a configuration describes. Returns its `suites`, the `warnings`, and `solve`. */
export async function fetchedApt(configText, { triplet: name = BOOKWORM, configFile = '/config.cfg' } = {}) {
  const warnings = [];
  const warn = (text) => warnings.push(text);
  const [config, triplet] = [parseConfig(configText, configFile, VOCABULARY, warn), parseTriplet([name])];
  const manager = (await distributionOf(triplet, config)).manager(triplet, config);
  const context = { transfer: { timeoutMs: 60_000 }, warn };
  const cache = scratch('cache');
  async function working(use) {
    const store = await Store.open(cache);
    return withWork(store, {}, (work) => use({ ...work, ...context })).finally(() => store.close());
  }
  const index = { path: join(cache, 'index') };
  await working(async (work) => fs.renameSync(await manager.refresh(work), index.path));

  /** `installed` maps names to versions, and `local` names to files. Gives "name version" rows, or `unmet`. */
  const solve = (requirements, { installed = {}, conflicts = [], local = {} } = {}) =>
    working(async (work) => {
      const stanzas = Object.entries(installed).map(([name, Version]) =>
        control(name, { Version, Status: 'install ok installed', Architecture: 'all' }),
      );
      const stack = [{ path: writeFiles({ 'var/lib/dpkg/status': stanzas.join('\n') }) }];
      const files = Object.entries(local).map(([name, file]) => storeLocalPackage(work.store, name, file));
      const answer = await manager.solve(work, { index, stack, requirements, conflicts, local: files });
      return { ...answer, rows: answer.install?.map(({ name, version }) => `${name} ${version}`).sort() };
    });
  const suites = JSON.parse(fs.readFileSync(join(index.path, 'sources.json'), 'utf8'));
  return { manager, index, suites, warnings, solve };
}
