/** The packages install on the bare base, and take no other package's files. */
import { hasCode } from '../../../store/error.ts';
import { toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { findInStack } from '../../../layers/tree/stack.ts';
import { Content, somePaths } from '../../package/tree.ts';
import { ownersIn } from '../../roots/path-owners.ts';
import { count } from '../../text/words.ts';
import { namesIn } from '../subject.ts';
import type { Testbed } from './testbed.ts';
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
        rivals
          .set(name, rivals.get(name) ?? [])
          .get(name)!
          .push(path);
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
async function requireUnedited(testbed: Testbed): Promise<void> {
  const [{ subjects, site }, { stack }] = [testbed, await testbed.installed()];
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

export async function install(testbed: Testbed): Promise<Verdict> {
  await testbed.installed();
  await requireUnedited(testbed);
  const rivals = [...(await rivalsOf(testbed))].sort(([, a], [, b]) => b.length - a.length);
  for (const [name, paths] of rivals.slice(0, MOST_RIVALS)) await confirm(testbed, name, paths);
  const untried = rivals.length - MOST_RIVALS;
  const names = testbed.subjects.map(({ name, version }) => `${name} ${version}`).join(', ');
  return passed(names + (untried > 0 ? `; ${count(untried, 'more package')} with some of its paths went untried` : ''));
}
