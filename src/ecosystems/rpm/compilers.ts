import type { Compilers } from '../../contracts/compilers.ts';
import { minorOf } from '../../text/version.ts';

export const COMPILERS: Compilers = {
  rust: { packages: ['cargo', 'rust'], versioned: /^rust$/, releases: [['fedora 43', '1.90']] },
  go: { packages: ['golang'], versioned: /^golang$/, releases: [['fedora 43', '1.25']] },
  node: {
    packages: ['nodejs', 'nodejs-devel', 'npm'],
    versioned: /^nodejs\d*$/,
    // Fedora's and Enterprise Linux's have the epoch 1.
    runtime: (_, least) => [least ? `nodejs >= 1:${least}` : 'nodejs'],
    releases: [['fedora 43', '22.19']],
  },
  python: {
    packages: ['python3-devel', 'python3-pip'],
    versioned: /^python3$/,
    runtime: (used) => [used ? `python(abi) = ${minorOf(used)}` : 'python3'],
    releases: [['fedora 43', '3.14']],
  },
};
