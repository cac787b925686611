/** The commands and their options, as one table. */
import type { OptionSpec, CommandSpec } from './command.ts';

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
const BOUNDS_OPTIONS: Record<string, OptionSpec> = {
  memory: { value: 'SIZE', describe: 'Fail a step that needs more memory, such as 4G' },
  cpus: { value: 'N', describe: "Give each step at most so many processors' time" },
  pids: { value: 'N', describe: 'Fail a step that needs more processes and threads' },
  'private-users': { describe: 'As root, run each step in a user namespace' },
};

/** They decide the build environment, and how it is made. */
const ENVIRONMENT_OPTIONS: Record<string, OptionSpec> = {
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
const BUILD_OPTIONS: Record<string, OptionSpec> = {
  revision: { alias: 'r', value: 'N', describe: "The package's revision (default: 1)" },
  output: { alias: 'o', value: 'DIR', describe: 'Where packages go (default: the current folder)' },
  'debug-packages': { describe: "Deliver the programs' symbols as packages of their own" },
  lenient: { describe: 'If need be, build without hardening or with -fpermissive' },
  network: { describe: 'Let the build use the network' },
  timeout: { value: 'D', describe: 'Stop a build that takes longer, such as 30m' },
  jobs: { alias: 'j', value: 'N', describe: 'How many triplets to work on at once' },
  ...ENVIRONMENT_OPTIONS,
};

const SHORTCUTS = {
  incremental: { describe: 'Keep object files, and rebuild only what changed' },
  'compiler-cache': { describe: 'Put ccache behind the C and C++ compilers of a clean build' },
};

const ALSO = {
  also: {
    value: 'PATH',
    repeats: true,
    describe: 'Take this folder or source package too, in the order of their needs',
  },
};

/** Every command. Parsing, help and completion all read this table. */
export const COMMANDS: Record<string, CommandSpec> = {
  build: {
    describe: "Build a project's packages",
    usage: ['build FOLDER [TRIPLET…]', 'build FILE.dsc|FILE.src.rpm [TRIPLET…]'],
    words: [1, Infinity],
    options: {
      ...ALSO,
      ...BUILD_OPTIONS,
      ...SHORTCUTS,
      'no-cache': { describe: 'Redo every step' },
      'skip-existing': { describe: 'Skip a triplet whose package is already there' },
      force: { describe: 'Replace files that mplayer did not write, or that a repository lists' },
      noclean: { describe: "Keep the build's root, to look around in it" },
      lint: { describe: 'Check the packages with lintian, rpmlint or namcap, and fail on errors' },
      source: { describe: 'Deliver the source package too' },
      sbom: { describe: 'Write a CycloneDX file beside each package' },
      'cache-to': { value: 'REF', repeats: true, describe: 'Send layers to this registry or oci:DIR' },
      'test-install': { describe: 'Install the packages on the bare base, and remove them' },
      'test-command': { value: 'CMD', describe: 'With --test-install, run this while they are installed' },
      repo: { describe: 'Make the output folder a repository' },
      'sign-key': { value: 'KEY', describe: "Sign the packages and the repository with this key's id or file" },
    },
    examples: [
      ['build .', "For the configured triplets, else the host's"],
      ['build . debian/trixie/amd64', 'For one triplet'],
      ['build app --also lib', 'lib first, and app against its packages'],
      ['build . -r 2 -o dist', 'Revision 2, into dist'],
    ],
  },
  check: {
    describe: 'Prove that packages install, run, upgrade and go away',
    usage: ['check FOLDER [TRIPLET…]', 'check PACKAGE… [TRIPLET…]'],
    words: [1, Infinity],
    options: {
      from: { value: 'OLD', describe: 'Upgrade from this package, folder, repository or tag' },
      'test-command': { value: 'CMD', repeats: true, describe: 'Run this too, while they are installed' },
      junit: { value: 'FILE', describe: "Write the result as JUnit's XML" },
      'no-cache': { describe: 'Redo every step and every trial' },
      ...BUILD_OPTIONS,
      output: { alias: 'o', value: 'DIR', describe: "Deliver a folder's packages here too" },
      ...SHORTCUTS,
    },
    examples: [
      ['check .', 'Build, and try the packages'],
      ['check . --from v1.2', 'Upgrade from that tag'],
      ['check a.deb debian/sid/amd64', "Try anyone's package there"],
    ],
  },
  diff: {
    describe: 'Show what differs between two releases',
    usage: ['diff OLD NEW'],
    words: [2, 2],
    options: { offline: ENVIRONMENT_OPTIONS.offline! },
    examples: [
      ['diff a_1.deb a_2.deb', 'Two packages'],
      ['diff last dist', 'Two folders of packages'],
    ],
  },
  publish: {
    describe: 'Add packages to a site for apt, dnf and pacman',
    usage: ['publish FOLDER [TRIPLET…] --to DIR', 'publish PACKAGE… [TRIPLET…] --to DIR', 'publish --to DIR'],
    words: [0, Infinity],
    options: {
      to: { value: 'DIR', describe: "The site's folder" },
      url: { value: 'URL', describe: 'The address at which users find that folder' },
      'sign-key': {
        value: 'KEY',
        repeats: true,
        describe: "A key's id or file; a second one is announced to follow it",
      },
      unsigned: { describe: 'Do without a key' },
      name: { value: 'NAME', describe: "A new site's name (default: its first package's)" },
      channel: { value: 'NAME', describe: 'A channel apart from stable, such as nightly' },
      keep: { value: 'N', describe: 'Keep so many versions of each package; 0 keeps all' },
      remove: { value: 'NAME[=VERSION]', repeats: true, describe: 'Withdraw a package, or one version of it' },
      grace: { value: 'D', describe: 'Delete what no index has named for this long (default: 1d)' },
      'no-trial': { describe: 'Do not have the package managers try the site' },
      force: { describe: 'Change or drop the key, although clients cannot follow' },
      source: { describe: "Publish a folder's source package too" },
      sbom: { describe: "Publish a CycloneDX file beside each of a folder's packages" },
      'test-command': { value: 'CMD', repeats: true, describe: "Run this too, in a folder's check" },
      ...Object.fromEntries(Object.entries(BUILD_OPTIONS).filter(([name]) => name !== 'output')),
    },
    examples: [
      ['publish . --to site --url https://example.org/p --sign-key me', 'Build, check and publish'],
      ['publish a.deb debian/trixie/amd64 --to site', "Anyone's package, with the site's settings"],
      ['publish --to site --remove a=1.2', 'Withdraw a version'],
    ],
  },
  inspect: {
    describe: 'Show the layers, or what a build would redo',
    usage: ['inspect [TRIPLET]', 'inspect [TRIPLET…] --project FOLDER', 'inspect DIGEST'],
    words: [0, Infinity],
    options: {
      project: { value: 'FOLDER', describe: "Predict this project's next build" },
      ...ALSO,
      ...BUILD_OPTIONS,
      ...SHORTCUTS,
    },
    examples: [
      ['inspect', 'Every layer, as a tree'],
      ['inspect --project .', 'What the next build reuses and redoes, and why'],
      ['inspect 3f2a9c', "One layer's recipe, packages and log"],
    ],
  },
  update: {
    describe: 'Refresh package indexes and bases',
    usage: ['update [TYPE [RELEASE [ARCH]]]'],
    words: [0, 3],
    options: BOUNDS_OPTIONS,
    examples: [
      ['update', 'The configured triplets, else those in the store'],
      ['update debian', "Debian's among them"],
    ],
  },
  gc: {
    describe: 'Free what nothing uses',
    usage: ['gc'],
    words: [0, 0],
    options: {
      cache: { value: 'oci:DIR', describe: 'Prune this folder cache in place of the store' },
      'dry-run': { describe: 'Only say what would go' },
      'max-size': { value: 'S', describe: 'Also drop the least recently used, down to this size' },
      'older-than': { value: 'D', describe: 'Also drop what has not been used for this long' },
    },
    examples: [
      ['gc', "Keep each base and each project's last build"],
      ['gc --max-size 20G', 'Shrink the store to 20 GiB'],
      ['gc --cache oci:.cache --older-than 14d', 'Drop what no build has needed for two weeks'],
    ],
  },
  clearcache: {
    describe: "Drop triplets' layers",
    usage: ['clearcache [TRIPLET]', 'clearcache --all'],
    words: [0, 3],
    options: { all: { describe: 'Every triplet, configured or not' } },
    examples: [['clearcache debian sid amd64', 'Drop one triplet']],
  },
  shell: {
    describe: 'Open a shell in a root',
    usage: ['shell FOLDER ARCH|TRIPLET [-- COMMAND…]', 'shell --project FOLDER [TRIPLET] [-- COMMAND…]'],
    words: [0, 4],
    options: {
      project: { value: 'FOLDER', describe: "Use this project's layers, or the root that --noclean kept" },
      bind: { value: 'HOST[:GUEST]', repeats: true, describe: 'Show a path of the host inside' },
      'bind-ro': { value: 'HOST[:GUEST]', repeats: true, describe: 'The same, read-only' },
      'private-network': { describe: 'No network' },
      nspawn: { value: 'ARG', repeats: true, describe: 'As root, pass an option to systemd-nspawn' },
      ...ENVIRONMENT_OPTIONS,
    },
    examples: [
      ['shell ./root debian trixie amd64', 'A root that lasts'],
      ['shell --project . -- make', 'One command in a throw-away root'],
    ],
  },
  lock: {
    describe: 'Write mplayer.lock, and fetch what it names',
    usage: ['lock FOLDER [TRIPLET…]'],
    words: [1, Infinity],
    options: { ...ENVIRONMENT_OPTIONS, jobs: BUILD_OPTIONS.jobs! },
    examples: [['lock . debian/trixie/amd64', 'Pin one triplet; others in the file stay']],
  },
  reproduce: {
    describe: 'Redo every step, and name the files that differ',
    usage: ['reproduce FOLDER [TRIPLET…]'],
    words: [1, Infinity],
    options: BUILD_OPTIONS,
    examples: [['reproduce .', 'Exit with 1 unless every step is identical']],
  },
  export: {
    describe: "Write a base, or a project's build environment",
    usage: ['export TRIPLET [--project FOLDER] --format oci|tar|dir --output PATH'],
    words: [0, 3],
    options: {
      format: { value: 'FORMAT', describe: 'oci, tar or dir' },
      output: { alias: 'o', value: 'PATH', describe: 'The layout (DIR or DIR:TAG), the tar or the folder' },
      project: { value: 'FOLDER', describe: "Include this project's toolchain and dependencies" },
      force: { describe: 'Replace a tar that exists' },
      ...ENVIRONMENT_OPTIONS,
    },
    examples: [
      ['export debian trixie amd64 --format tar -o root.tar.gz', 'For machinectl import-tar'],
      ['export --project . --format oci -o ../image', 'For podman, buildah and skopeo'],
    ],
  },
  import: {
    describe: "Take a tarball, a folder or an image as a triplet's base",
    usage: ['import TRIPLET PATH|REF'],
    words: [2, 4],
    options: {},
    examples: [
      ['import alpine 3.20 amd64 rootfs.tar.gz', 'For a shell in another distribution'],
      ['import debian/trixie/amd64 registry.example.org/base:13', 'Build on your own image'],
    ],
  },
  targets: {
    describe: 'List the triplets that a build would take',
    usage: ['targets [FOLDER [TRIPLET…]]'],
    words: [0, Infinity],
    options: { ...ALSO, 'cache-from': BUILD_OPTIONS['cache-from']! },
    examples: [
      ['targets --json', 'As a job matrix for CI'],
      ['targets app --also lib --json', 'With the jobs in waves'],
    ],
  },
  verify: {
    describe: 'Rehash the store, and check it against its index',
    usage: ['verify [--repair]'],
    words: [0, 0],
    options: { repair: { describe: 'Drop what is damaged, so that the next build remakes it' } },
    examples: [['verify --repair', 'After a disk fault']],
  },
  doctor: {
    describe: 'Check the host, and say how to fix it',
    usage: ['doctor', 'doctor --online [TRIPLET...]'],
    words: [0, Infinity],
    options: {
      online: { describe: "Check the triplets' addresses, keys and base too, without installing it" },
      ...BOUNDS_OPTIONS,
    },
    examples: [
      ['doctor', 'Before the first build'],
      ['doctor --online fedora/43/amd64', 'Before the first build for a distribution'],
    ],
  },
  init: {
    describe: 'Write mplayer.toml, starter packaging files or a CI workflow',
    usage: ['init FOLDER [toml|deb|rpm|arch|github|gitlab…]'],
    words: [1, 7],
    options: {
      name: { value: 'NAME', describe: "The package's name (default: the project's)" },
      maintainer: { value: 'WHO', describe: "As in 'Your Name <you@example.org>'" },
      action: { value: 'REPO', describe: 'Where a workflow gets mplayer, as OWNER/NAME@REF on GitHub' },
    },
    standalone: true,
    examples: [
      ['init . toml', 'What a build would infer, for you to correct'],
      ['init .', 'For every format that has none'],
      ['init . deb --name hello', 'Only debian/control'],
      ['init . github', 'Check each change, and publish each tag'],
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
