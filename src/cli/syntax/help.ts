import yargs from 'yargs';
import type { OptionSpec } from './command.ts';
import { COMMANDS, GLOBAL_OPTIONS } from './commands.ts';

const OVERVIEW = `mplayer COMMAND [options]
mplayer FOLDER [TRIPLET]    multipackager's form of build --skip-existing

Builds .deb, .rpm and Arch packages in clean containers, on cached layers.
A TRIPLET is debian bookworm amd64, or debian/bookworm/amd64.`;

const FIRST_STEPS: [string, string][] = [
  ['init .', 'Give a project its packaging files'],
  ['build .', "Build for this machine's release"],
  ['help build', "One command's options and examples"],
];

/** An example is on a line of its own, never wrapped, so that it can be pasted. */
function examplesText(examples: [string, string][]): string {
  return ['Examples:', ...examples.map(([command, effect]) => `  # ${effect}\n  mplayer ${command}`)].join('\n');
}

/** The help for one command, or the list of all. */
export async function helpText(name?: string): Promise<string> {
  const help = yargs([]).scriptName('').locale('en').help(false).version(false).wrap(80);
  // yargs's type declarations lack this method.
  (help as unknown as { usageConfiguration(settings: object): void }).usageConfiguration({ 'hide-types': true });
  const addOptions = (options: Record<string, OptionSpec>, group: string): void => {
    for (const [option, { alias, value, repeats, describe }] of Object.entries(options))
      help.option(value ? `${option} ${value}` : option, {
        alias,
        describe: repeats ? `${describe} (repeats)` : describe,
        group,
      });
  };
  const spec = name === undefined ? undefined : COMMANDS[name];
  if (spec) {
    help.usage(`${spec.usage.map((form) => `mplayer ${form}`).join('\n')}\n\n${spec.describe}.`);
    addOptions(spec.options, 'Options:');
  } else {
    help.usage(OVERVIEW);
    for (const [command, { describe }] of Object.entries(COMMANDS)) help.command(command, describe);
  }
  addOptions(GLOBAL_OPTIONS, 'Everywhere:');
  return `${(await help.getHelp()).trimEnd()}\n\n${examplesText(spec?.examples ?? FIRST_STEPS)}`;
}
