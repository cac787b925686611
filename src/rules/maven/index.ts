import type { Language } from '../../contracts/language.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns } from '../../failure/signs.ts';
import { upTo } from '../../project/review/traces.ts';
import place from '../place.sh';
import build from './build.sh';

const language: Language = {
  name: 'maven',
  title: 'Java',
  compiler: 'maven',
  commands: ['mvn', 'java', 'javac'],
  takesName: true,
  marks: /(^|\/)pom\.xml$/,
  distributed: '/usr/share/maven-debian-helper',
  read: async (tree, use) => (await import('./read.ts')).read(tree, use),
  client: async () => (await import('./client.ts')).client,
};

/** Maven ends each failure with these. */
const CLOSING =
  /^\[ERROR\] *(To see the full stack trace|Re-run Maven|For more information about|\[Help \d+\] |After correcting the problems|mvn <\w+> -rf |-> \[Help \d+\]|$).*/gm;

/** Only the start of a line is quoted, and Maven gives the cause at the end of a long one. */
function withoutNoise(text: string): string {
  return text
    .replace(CLOSING, '')
    .replace(/^(\[ERROR\] Failed to execute goal) [\w.-]+:([\w.-]+):\S+:(\S+) \(.*?\) on project/gm, '$1 $2:$3 in')
    .replace(/^\[(?:FATAL|ERROR)\].*(?:Non-resolvable|Could not transfer).*/gm, (line) => {
      const said = line.replace(/ and 'parent\.relativePath'.*| -> \[Help \d+\]$/, '');
      return said.length > 190 ? `${said.slice(0, 90)} … ${said.slice(-95)}` : said;
    });
}

const log: LogSigns = {
  decisive: [
    ['test-failed', /^\[ERROR\] .* <<< (?:FAILURE|ERROR)!$|^\[ERROR\] .*There are test failures/],
    ['missing-command', /^\[ERROR\] .*Cannot run program "(?:[^"]*\/)?([\w.+-]+)".*No such file/],
    ['reported', /^\[ERROR\]\s+Could not (?:find|transfer) artifact /],
  ],
  error: [
    ['compile-error', /^\[ERROR\] (\S+\.(?:java|kt|scala|groovy)):(?:\[| ?\(?)\d+/],
    ['no-network', /^\[(?:ERROR|FATAL)\] .*(?:UnknownHostException|Unknown host|failure in name resolution)/],
    [
      'reported',
      /^\[FATAL\] |^\[ERROR\] (?:Failed to execute goal|Internal error|Plugin \S+ or one of|Rule \d+: |\S+ .* @ .*line \d+)/,
    ],
  ],
  unfinished: /^\[ERROR\] Failed to execute goal .*:$/,
  withoutNoise,
};

export const maven: BuildRule = {
  name: 'maven',
  files: () => ['pom.xml'],
  readers: async (top, file) => [(await import('./about.ts')).pomXml(top + file)],
  script: place + build,
  test: 'maven_package "${MAVEN_OFFLINE[@]}" "${OPTIONS[@]}"',
  language,
  traces: {
    log,
    tools: [
      {
        name: 'maven',
        language: 'maven',
        words: /\b(mvnw?|MVN)\b(?!\()/,
        reads: /^pom\.xml$/,
        states: [
          {
            sign: /(^|\/)target\/maven-(status\/|archiver\/pom\.properties$)/,
            find: (path) => ({ buildFolder: upTo(path, /^(.*?target)\/maven-/) }),
          },
        ],
      },
    ],
  },
};
