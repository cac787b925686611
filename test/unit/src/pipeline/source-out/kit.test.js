// A source package runs mplayer's jobs as they are, so each of them must take its places from MPLAYER_TOP.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { script } from '../../../../../src/contracts/script.ts';
import { arch } from '../../../../../src/ecosystems/arch/format/index.ts';
import { deb } from '../../../../../src/ecosystems/deb/format/index.ts';
import { rpm } from '../../../../../src/ecosystems/rpm/format/index.ts';
import { kitOf } from '../../../../../src/pipeline/source-out/kit.ts';
import { LANGUAGES, RULES, ruleAction } from '../../../../../src/rules/index.ts';
import { preludeJob } from '../../../../../src/stages/languages/build.ts';
import { onSite } from '../../../../../src/stages/languages/uses.ts';
import { linkingAt } from '../../../../../src/stages/source/history/index.ts';
import { scratch, writeFiles } from '../../../../support/harness.js';
import { CARGO, GO, NPM, PNPM, SUM, readFiles, withPyproject } from '../../../../support/manifests.js';

/** A path that only root could write, or that two builds would share. After `|` it is a pattern for a project's text. */
const PLACE =
  /(?<![\w.*/|}]|\w")(file:\/\/)?\/(project|install_root|build|tmp|\.cargo|run\/mplayer\/files|var\/\w+\/mplayer[\w-]*|usr\/lib\/\w+\/environment)(?![\w.-])/;

const literalIn = (text) => text.split('\n').filter((line) => !/^\s*(#|\/\/)/.test(line) && PLACE.test(line));

function assertMovable(title, { script, files = {}, args = [], env = {} }) {
  for (const text of [script, ...Object.values(files), ...args, ...Object.values(env)])
    assert.deepEqual(literalIn(text), [], title);
}

test('a place that is spelled out is told from one that moves', () => {
  for (const line of ['cd /project', 'a > "/tmp/b"', 'PATH=$PATH:/tmp/b', 'A=file:///var/cache/mplayer/go', "'/build'"])
    assert.deepEqual(literalIn(line), [line]);
  assert.deepEqual(literalIn(script('cd "$PROJECT"/build; ls $INSTALLED/tmp */build/a /builder "$STOCK"')), []);
});

test("no rule's job names a place, by any ecosystem's conventions", () => {
  for (const [name, format] of Object.entries({ arch, deb, rpm })) {
    const conventions = format.conventions({ type: name, release: '1', architecture: 'amd64' });
    for (const rule of RULES) {
      const call = { script: rule.script, file: 'file', top: '', options: [], guesses: true };
      assertMovable(`${name} ${rule.name}`, ruleAction(call, conventions.script, conventions.env).job);
    }
  }
});

test("the history's wrapper names no place", () => assertMovable('history', { script: linkingAt('project') }));

const ANSWERS = {
  select: { places: [0], system: '' },
  lacking: { lacking: [['d', null]], system: '' },
  back_ends: [['d']],
};

/** The jobs that a source package has for a language. The toolchain is too old for Go's sample, which fetches another. */
async function jobsOf(language, reading) {
  const use = { language, top: '', own: true, options: [], name: 'a' };
  const jobs = [];
  const means = {
    use,
    version: '1.21',
    notice() {},
    warn() {},
    fetch() {},
    resolve: () => ({ 'requirements.txt': `d==1 --hash=sha256:${SUM}\n` }),
    query: (_, { args }) => JSON.stringify(ANSWERS[args[0]]),
    compile: ({ job, isCache }) => isCache || jobs.push(onSite({ use, path: '' }, job)),
  };
  const provision = await (await LANGUAGES[language].client()).provide(means, reading);
  return [...jobs, preludeJob([{ used: { use }, provision, locks: { lock: '' } }], 'project')];
}

for (const [title, language, reading] of [
  ['Cargo', 'cargo', readFiles('cargo', CARGO)],
  ['Go', 'go', readFiles('go', GO)],
  ['npm', 'node', readFiles('node', NPM)],
  ['pnpm', 'node', readFiles('node', { ...PNPM, 'package.json': '{"bin":"a.js","dependencies":{"b":"^1"}}' })],
  ['a Python bundle', 'python', readFiles('python', withPyproject('requirements.txt'))],
  ['a Python back end', 'back-end', { requires: ['d'], lockFile: 'pyproject.toml', indexes: [], forTests: [] }],
])
  test(`no job for ${title} names a place`, async () => {
    const jobs = await jobsOf(language, reading);
    assert.equal(jobs.length, 2);
    for (const job of jobs) assertMovable(title, job);
  });

test("a user's script and arguments reach the build byte for byte", () => {
  const words = "it's /tmp, /project and @WORK@";
  const own = `# cd /build\necho "${words}\${MPLAYER_TOP-}" > "$1/said"\n`;
  const job = {
    script: script(
      'bash "$FILES/script" "$INSTALLED"; cp "$FILES/script" "$INSTALLED"; echo "$1" > "$INSTALLED/given"',
    ),
    args: [words],
    files: { script: own },
  };
  const [kit, built] = [writeFiles({ ...kitOf([{ job }]), 'files/listed': '' }), scratch()];
  execFileSync('bash', [join(kit, 'build'), scratch(), join(kit, 'no-downloads'), built]);
  const read = (name) => fs.readFileSync(join(built, 'install_root', name), 'utf8');
  assert.deepEqual(['script', 'said', 'given'].map(read), [own, `${words}\n`, `${words}\n`]);
});
