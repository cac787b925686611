import type { Compilers, Offer } from '../../contracts/compilers.ts';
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

export const COMPILERS: Compilers = {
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
