import type { Language } from '../../contracts/language.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns } from '../../failure/signs.ts';
import place from '../place.sh';
import build from './build.sh';
import { BUILD_FILES, WRAPPER, wrapperIn } from './wrapper.ts';

const language: Language = {
  name: 'gradle',
  title: 'Java',
  compiler: 'java',
  commands: ['java', 'javac'],
  takesName: true,
  read: async (tree, use) => (await import('./read.ts')).read(tree, use),
  client: async () => (await import('./client.ts')).client,
};

/** Gradle gives a failure's causes line by line, each behind a mark. On one line, the innermost comes first. */
function causeFirst(_: string, told: string): string {
  const [what, ...more] = told.split('\n').map((line) => line.trim());
  const causes = more.filter((line) => line.startsWith('> ')).map((line) => line.slice(2));
  return `${told}\nGradle says: ${causes.length > 0 ? `${causes.at(-1)} (${what})` : [what, ...more].join(' ')}\n`;
}

const log: LogSigns = {
  decisive: [['test-failed', /^\S+ > .+ FAILED$/]],
  error: [
    ['compile-error', /^e: (?:file:\/\/)?(\S+\.kt:\d+)/],
    ['missing-command', /^Gradle says: .*(?:Cannot run program "|starting process 'command ')(?:[^"']*\/)?([\w.+-]+)/],
    ['reported', /^Gradle says: /],
  ],
  withoutNoise: (text) => text.replace(/^\* What went wrong:\n((?:.*\n){1,200}?)\* Try:\n(?:.+\n)*/gm, causeFirst),
};

export const gradle: BuildRule = {
  name: 'gradle',
  files: () => BUILD_FILES,
  readers: async (top) => (await import('./about.ts')).gradleReaders(top),
  wants: async (source, top, file) =>
    wrapperIn(source.text(top + WRAPPER)) ? [] : [{ need: 'command(gradle)', from: top + file, certain: true }],
  script: place + build,
  test: 'run_gradle --offline "${OPTIONS[@]}" test',
  language,
  traces: { log, tools: [{ name: 'gradle', language: 'gradle', words: /\bgradlew?\b/, reads: /\.(gradle|kts)$/ }] },
};
