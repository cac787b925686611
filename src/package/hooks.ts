/** The project's scripts for events, as parts of a package's own. */
import { toBytes, type Bytes } from '../../layers/tree/entry.ts';
import { command } from './arrange.ts';
import { OWN_SCRIPTS, type Blueprint, type Event, type OwnScript } from './model.ts';

/**
 * Shell that runs an event's script, if there is one and `condition` holds, and that ends when it fails. Empty quotes keep
 * rpm from taking a line for a section, or from joining two.
 */
export function hookFor({ hooks }: Pick<Blueprint, 'hooks'>, event: Event | OwnScript, condition?: string): Bytes {
  const hook = hooks[event];
  if (!hook) return '';
  const text = toBytes(hook.text)
    .replaceAll("'", "'\\''")
    .replace(/(?<=\n)(?=[ \t]*%)|(?<=\\)(?=\n)/g, "''");
  const passed = event.includes('-') ? '' : ' "$@"';
  const line = `(cd / && exec ${command(...hook.shell).trimEnd()} -c '${text}' ${event}${passed}) || exit\n`;
  return condition ? `if ${condition}; then\n${line}fi\n` : line;
}

/** Those that are a format's own, by dpkg's names. */
export function ownScriptsOf({ hooks }: Pick<Blueprint, 'hooks'>): Record<string, Bytes> {
  return Object.fromEntries(OWN_SCRIPTS.flatMap((name) => (hooks[name] ? [[name, toBytes(hooks[name].text)]] : [])));
}

/** Whether the scripts for some events name a command, outside their comments. */
export function hooksCall({ hooks }: Pick<Blueprint, 'hooks'>, commands: RegExp, events = /^/): boolean {
  return Object.entries(hooks).some(
    ([event, { text }]) => events.test(event) && commands.test(text.replace(/^[ \t]*#.*/gm, '')),
  );
}

/** The texts of the scripts of all the project's packages. */
export const scriptsOf = (project: Pick<Blueprint, 'hooks' | 'further'>): string[] =>
  [project, ...project.further].flatMap(({ hooks }) => Object.values(hooks).map(({ text }) => text));
