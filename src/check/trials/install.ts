/** The packages install on the bare base, and take no other package's files. */
import { hasCode } from '../../../store/error.ts';
import { toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { findInStack } from '../../../layers/tree/stack.ts';
import { Content, somePaths } from '../../package/tree.ts';
import { ownersIn } from '../../roots/path-owners.ts';
import { count } from '../../text/words.ts';
import { namesIn } from '../subject.ts';
import type { Ran, Testbed } from './testbed.ts';
import { Failed, Unable, passed, type Verdict } from './verdict.ts';

/** Each costs a download and a container. */
const MOST_RIVALS = 12;

/** The distribution's packages that have one of the same paths, and that no relation names. */
async function rivalsOf(testbed: Testbed): Promise<Map<string, Bytes[]>> {
  const { subjects, site } = testbed;
  const table = await testbed.owners().catch((error: unknown) => {
    if (!hasCode(error, 'offline', 'download-failed')) throw error;
    throw new Unable(`it installs, but other packages' files are not known: ${(error as Error).message}`);
  });
  if (table.rows.length === 0)
    throw new Unable(`it installs, but ${site.steps.name} has no index of files to compare its own with`);
  const rivals = new Map<string, Bytes[]>();
  for (const one of subjects) {
    const known = [...subjects.map(({ name }) => name), ...namesIn(one, 'replaces')];
    for (const { path } of one.nodes.filter(({ type }) => type !== 'directory'))
      for (const name of ownersIn(table, path).filter((other) => !known.includes(other)))
        (rivals.get(name) ?? rivals.set(name, []).get(name)!).push(path);
  }
  return rivals;
}

/** Only the package manager knows of diversions, of equal files, and of what the other package declares. */
async function confirm(testbed: Testbed, name: string, paths: Bytes[]): Promise<void> {
  const [{ site, subjects }, { stack }] = [testbed, await testbed.installed()];
  const together = await testbed.offer(
    site.base,
    [name],
    subjects.map(({ local }) => local),
  );
  const rival = together?.filter((one) => one.name === name);
  if (!rival?.length) return;
  const { log } = await testbed.run(stack, { script: 'force "$SETS"/rival/*', privileged: true }, { rival });
  const said = site.trying.clash.exec(log.content().toString());
  if (said)
    throw new Failed(
      `${name} of ${site.steps.name} has ${somePaths(paths, 3)} too, so the two cannot be installed together`,
      `Give the file another name or leave it out, or declare a conflict with ${name}.`,
      { log, lines: [said[0]] },
    );
}

/** A script that edits a configuration file makes the next upgrade take it for the user's work. */
function requireUnedited({ subjects, site }: Testbed, { stack }: Ran): void {
  if (!site.trying.asksOfEdits) return;
  const edited = subjects.flatMap(({ conffiles, nodes }) =>
    nodes.filter(({ path, content }) => {
      if (!content || !conffiles.some((one) => toBytes(one) === `/${path}`)) return false;
      const found = findInStack(stack, path);
      return found?.stats.isFile() && !new Content(found.stats.size, { file: found.file }).equals(content);
    }),
  );
  if (edited.length > 0)
    throw new Failed(
      `Installing edits the conffile ${somePaths(edited.map(({ path }) => path))}, so an upgrade will stop to ask about it`,
      'Ship the file as it should be, or have the script generate one that the package does not ship.',
    );
}

/** The init's commands are missing only where none runs. */
const NOT_FOUND = /^\S+: (?:line )?\d+: (?!systemctl|systemd-|service:|udevadm)([\w.+/-]+): (?:command )?not found$/gm;

/** The line that shows a script to have gone on without a command. One that asks whether it has worked may do without. */
export function unheededIn(said: string, scripts: string[]): string | undefined {
  const lines = scripts.flatMap((text) => text.replaceAll('\\\n', ' ').split('\n'));
  return [...said.matchAll(NOT_FOUND)].find(([, name]) =>
    lines.some((line) => line.trim().split(/\s/, 1)[0] === name && !/\|\||&&/.test(line)),
  )?.[0];
}

function requireCommands({ subjects }: Testbed, { log }: Ran): void {
  const scripts = subjects.flatMap((one) => Object.values(one.scripts));
  const line = unheededIn(log.content().toString(), scripts);
  if (line)
    throw new Failed('A script goes on without a command that it needs', 'Depend on the package that has it.', {
      log,
      lines: [line],
    });
}

/** From here on, the ids are people's. */
const FIRST_PERSON = 1000;

/** The first person to get such an id could replace the files. */
function requireKnownOwners(testbed: Testbed, { stack }: Ran): void {
  const tree = testbed.treeOf(testbed.subjects, stack);
  const known = tree.system.accounts.before.users.map(({ id }) => id);
  // Without systemd, nothing may have made these accounts yet.
  const least = tree.matching(/\/sysusers\.d\//).length > 0 ? FIRST_PERSON : 1;
  const strays = tree.nodes
    .flatMap(({ path }) => tree.system.at(tree.landing(path)) ?? [])
    .filter(({ uid }) => uid >= least && !known.includes(uid));
  if (strays.length > 0)
    throw new Failed(
      `No account has the id ${strays[0]!.uid}, which owns ${somePaths(
        strays.map(({ path }) => path),
        3,
      )}`,
      "It is most likely the builder's. Have root own the files, as dpkg-deb --root-owner-group does.",
    );
}

export async function install(testbed: Testbed): Promise<Verdict> {
  const installed = await testbed.installed();
  requireCommands(testbed, installed);
  requireKnownOwners(testbed, installed);
  requireUnedited(testbed, installed);
  const rivals = [...(await rivalsOf(testbed))].sort(([, a], [, b]) => b.length - a.length);
  for (const [name, paths] of rivals.slice(0, MOST_RIVALS)) await confirm(testbed, name, paths);
  const untried = rivals.length - MOST_RIVALS;
  const names = testbed.subjects.map(({ name, version }) => `${name} ${version}`).join(', ');
  return passed(names + (untried > 0 ? `; ${count(untried, 'more package')} with some of its paths went untried` : ''));
}
