import type { Language } from '../../contracts/language.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import type { SourceView } from '../../project/source-view.ts';
import place from '../place.sh';
import build from './build.sh';
import test from './test.sh';

const language: Language = {
  name: 'node',
  title: 'Node',
  compiler: 'node',
  commands: ['npm', 'npx', 'pnpm', 'yarn', 'bun', 'node'],
  marks: /(^|\/)(package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|(yarn|bun)\.lock)$/,
  read: async (tree, use, architecture) => (await import('./read.ts')).read(tree, use, architecture),
  client: async () => (await import('./client.ts')).client,
  settings: async (...given) => (await import('./settings.ts')).settingsOf(...given),
};

function hasMembersWithCommands(source: SourceView, top: string): boolean {
  const isWorkspace =
    /"workspaces"\s*:/.test(source.text(`${top}package.json`)) || source.has(`${top}pnpm-workspace.yaml`);
  return isWorkspace && source.matching(/.\/package\.json$/).some((path) => /"bin"\s*:/.test(source.text(path)));
}

/** Many projects in other languages have a package.json, for their tools or to be installed with npm. */
function suits(source: SourceView, top: string): boolean {
  const text = source.text(`${top}package.json`);
  const listed = /"bin"\s*:\s*("[^"]*"|\{[^{}]*\})/.exec(text)?.[1];
  // A server has no command, and a workspace has its commands in its members.
  if (!listed)
    return (
      /"start"\s*:\s*"(?:\w+=\S+ )*node\b|"directories"\s*:\s*\{[^{}]*"bin"/.test(text) ||
      hasMembersWithCommands(source, top)
    );
  return [...listed.matchAll(/"(?:\.\/)?([^"]+)"(?!\s*:)\s*(?=[,}]|$)/g)].some(
    ([, path]) => /\.[cm]?[jt]s$/.test(path!) || !source.has(top + path) || /^#!.*\bnode/.test(source.text(top + path)),
  );
}

export const node: BuildRule = {
  name: 'node',
  files: () => ['package.json'],
  script: place + build,
  test,
  language,
  suits,
  traces: {
    log: {
      decisive: [['test-failed', /^\s*not ok \d+ - |^ ?FAIL +\S+\.[cm]?[jt]sx?\b/]],
      error: [['compile-error', /^(\S+\.[cm]?tsx?[(:]\d+)[,:]\d+\)?(?::| -) error TS\d+/]],
      withoutNoise: (log) =>
        log.replace(
          /^npm (ERR!|error) ?|^info Visit .*|^ +at .*(\/tools\/\S*yarn|node:).*|^➤ YN0000: .*Failed with errors.*|^➤ YN\d+: (│ )?(\S+ STD(OUT|ERR) )?/gm,
          '',
        ),
    },
    tools: [
      { name: 'npm', language: 'node', words: /\b(npm|NPM|yarn|YARN|pnpm|PNPM|bunx?)\b/, reads: /^package\.json$/ },
    ],
  },
};
