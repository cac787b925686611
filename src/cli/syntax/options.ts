import type { OptionSpec } from './command.ts';

export const GLOBAL_OPTIONS: Record<string, OptionSpec> = {
  config: { value: 'FILE', describe: 'Read this in place of the usual config.cfg' },
  'cache-path': { value: 'DIR', describe: 'Keep the store under this folder' },
  json: { describe: 'Print the result as one JSON document' },
  verbose: { alias: 'v', describe: "Show each step's output" },
  quiet: { alias: 'q', describe: 'Show no progress' },
  help: { alias: 'h', describe: 'Show help' },
  version: { describe: 'Show the version' },
};

const CACHE_FROM: OptionSpec = { value: 'REF', repeats: true, describe: 'Take layers from this registry or oci:DIR' };

/** They hold each step in, and are in no key. */
export const BOUNDS_OPTIONS: Record<string, OptionSpec> = {
  memory: { value: 'SIZE', describe: 'Fail a step that needs more memory, such as 4G' },
  cpus: { value: 'N', describe: "Give each step at most so many processors' time" },
  pids: { value: 'N', describe: 'Fail a step that needs more processes and threads' },
  'private-users': { describe: 'As root, run each step in a user namespace' },
};

/** They decide the build environment, and how it is made. */
export const ENVIRONMENT_OPTIONS: Record<string, OptionSpec> = {
  with: { value: 'PACKAGE', repeats: true, describe: 'Install this package too' },
  'no-runtime-depends': { describe: 'Do not install run-time dependencies' },
  native: { describe: "Run a spec's or PKGBUILD's own build sections" },
  'no-native': { describe: "Build by the project's build rule, although its spec or PKGBUILD has commands" },
  upstream: {
    value: 'fetch|project',
    describe: 'Build the source that the packaging names, or the folder in its place',
  },
  cross: { describe: "Build for a foreign architecture with the host's kind of compiler" },
  aur: { describe: 'Build missing Arch dependencies from the AUR' },
  locked: { describe: 'Fail unless mplayer.lock matches the project' },
  offline: { describe: 'Contact nothing' },
  'cache-from': CACHE_FROM,
  'package-folder': { value: 'DIR', repeats: true, describe: 'Look here for package files before downloading' },
  ...BOUNDS_OPTIONS,
};

/** They are part of the build's key, or say how it runs. */
export const BUILD_OPTIONS: Record<string, OptionSpec> = {
  revision: { alias: 'r', value: 'N', describe: "The package's revision (default: 1)" },
  output: { alias: 'o', value: 'DIR', describe: 'Where packages go (default: the current folder)' },
  'debug-packages': { describe: "Deliver the programs' symbols as packages of their own" },
  lenient: { describe: 'If need be, build without hardening or with -fpermissive' },
  network: { describe: 'Let the build use the network' },
  timeout: { value: 'D', describe: 'Stop a build that takes longer, such as 30m' },
  jobs: { alias: 'j', value: 'N', describe: 'How many triplets to work on at once' },
  ...ENVIRONMENT_OPTIONS,
};
