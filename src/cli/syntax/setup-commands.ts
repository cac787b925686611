import type { CommandSpec } from './command.ts';

/** The commands that need no store. */
export const SETUP_COMMANDS: Record<string, CommandSpec> = {
  init: {
    describe: 'Write mplayer.toml, or starter packaging files',
    usage: ['init FOLDER [toml|deb|rpm|arch…]'],
    words: [1, 5],
    options: {
      name: { value: 'NAME', describe: "The package's name (default: the project's)" },
      maintainer: { value: 'WHO', describe: "As in 'Your Name <you@example.org>'" },
    },
    standalone: true,
    examples: [
      ['init . toml', 'What a build would infer, for you to correct'],
      ['init .', 'For every format that has none'],
      ['init . deb --name hello', 'Only debian/control'],
    ],
  },
  completion: {
    describe: "Print a shell's completion script",
    usage: ['completion bash|zsh|fish'],
    words: [1, Infinity],
    options: {},
    standalone: true,
    examples: [['completion bash >> ~/.bashrc', 'Complete commands, options and triplets']],
  },
  manpage: {
    describe: 'Print the manual page',
    usage: ['manpage'],
    words: [0, 0],
    options: {},
    standalone: true,
    examples: [['manpage | man -l -', 'Read it']],
  },
};
