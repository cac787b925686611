// Counts the planted faults that `mplayer check` and piuparts find. docs/check.md has the results.
//
//   node --import ./scripts/register.js bench/check-faults.js [--only mplayer|piuparts] [WORD…]
import { parseArgs } from 'node:util';
import { enterWorkFolder } from '../scripts/work-folder.js';

const { values, positionals } = parseArgs({ options: { only: { type: 'string' } }, allowPositionals: true });

enterWorkFolder();
const { check } = await import('../test/support/check.js');
const { FAULTS, SOUND, plant } = await import('../test/support/faults.js');
const { piuparts } = await import('./piuparts.js');

/** Each returns what it objects to, if anything. */
const TOOLS = {
  async mplayer({ packages, old }) {
    const { checks, json } = await check([...packages, '--from', old]);
    if (json.error ?? json.targets[0].error) throw new Error(JSON.stringify(json));
    const failures = checks.filter(({ status }) => status === 'failed');
    return failures.map(({ name, message }) => `${name}: ${message}`).join('\n');
  },
  async piuparts(planted) {
    const { status, said } = await (await piuparts(planted, ['--fail-on-broken-symlinks']))();
    return status === 0 ? '' : (/ERROR: .*(\n .*){0,3}/.exec(said)?.[0] ?? `status ${status}`);
  },
};

const isChosen = (name) => positionals.length === 0 || positionals.some((word) => name.includes(word));
const chosen = Object.entries(FAULTS).filter(([name]) => isChosen(name));
for (const tool of values.only ? [values.only] : Object.keys(TOOLS)) {
  const alarm = await TOOLS[tool](await plant(SOUND));
  if (alarm) throw new Error(`${tool} objects to the package that has no fault: ${alarm}`);
  let found = 0;
  for (const [name, fault] of chosen) {
    const objection = await TOOLS[tool](await plant(fault));
    console.log(`${tool} ${objection ? 'finds ' : 'MISSES'}  ${name}`);
    if (objection) console.log(objection.replace(/^/gm, '    '));
    found += Number(Boolean(objection));
  }
  console.log(`${tool} finds ${found} of ${chosen.length}`);
}
