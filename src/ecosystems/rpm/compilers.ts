import type { Compiler, Compilers, Offer } from '../../contracts/compilers.ts';
import { minorOf } from '../../text/version.ts';

/** The lines of Node that stand side by side, as nodejs24 does. */
const STREAMS = [18, 20, 22, 24, 26, 28, 30, 32];

/** Every stream provides npm and nodejs-devel. Their headers conflict, so this keeps a root to one stream. */
const WHOLE_STREAMS = STREAMS.map((line) => `((nodejs${line}-npm and nodejs${line}-devel) if nodejs${line})`);

function laterNode(version: string): Offer[] {
  const lines = STREAMS.filter((line) => line >= parseInt(version)).slice(0, 3);
  return lines.map((line) => ({ packages: [`nodejs${line} >= 1:${version}`, ...WHOLE_STREAMS] }));
}

/** Fedora's and Enterprise Linux's have the epoch 1. */
const nodeRuntime = (_?: string, least?: string, suffix = ''): string[] => [
  `nodejs${suffix.slice(1)}${least ? ` >= 1:${least}` : ''}`,
];

/** The JDKs with long support, which stand side by side. */
const JDKS = [11, 17, 21, 25, 29];

/** Only the system's JDK provides the names that have no version. */
function javaRuntime(used = '', least = '8', _suffix?: string, graphical?: boolean): string[] {
  const kind = graphical ? '' : '-headless';
  const lines = new Set([...JDKS, parseInt(used)].filter((line) => line >= Number(least) && line <= parseInt(used)));
  const any = [`java${kind} >= 1:${least === '8' ? '1.8' : least}`, ...[...lines].map((line) => `java-${line}${kind}`)];
  return [any.length > 1 ? `(${any.join(' or ')})` : any[0]!];
}

function java(...tools: string[]): Compiler {
  const later = (version: string): (number | string)[] => [
    ...JDKS.filter((line) => line >= parseInt(version)),
    'latest',
  ];
  return {
    packages: ['java-devel', ...tools],
    versioned: /^java-[\w.]+-openjdk-devel$/,
    later: (version) => later(version).map((line) => ({ packages: [`java-${line}-openjdk-devel`, ...tools] })),
    runtime: javaRuntime,
    releases: [['fedora 43', '25']],
  };
}

export const COMPILERS: Compilers = {
  java: java(),
  maven: java('maven'),
  rust: { packages: ['cargo', 'rust'], versioned: /^rust$/, releases: [['fedora 43', '1.90']] },
  go: { packages: ['golang'], versioned: /^golang$/, releases: [['fedora 43', '1.25']] },
  node: {
    // Enterprise Linux 9 has the headers only in its modules.
    packages: ['nodejs', '/usr/bin/npm', '(nodejs-devel if fedora-release)', ...WHOLE_STREAMS],
    versioned: /^nodejs\d*$/,
    suffix: (name) => (name === 'nodejs' ? undefined : name.replace('nodejs', '-')),
    later: laterNode,
    runtime: nodeRuntime,
    releases: [['fedora 43', '24.10']],
  },
  python: {
    packages: ['python3-devel', 'python3-pip'],
    versioned: /^python3$/,
    runtime: (used) => [used ? `python(abi) = ${minorOf(used)}` : 'python3'],
    releases: [['fedora 43', '3.14']],
  },
};
