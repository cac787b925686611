import type { Compiler, Compilers } from '../../contracts/compilers.ts';
import { minorOf } from '../../text/version.ts';

/** Arch has one Python at a time, and an environment suits no other. */
function python(used?: string): string[] {
  if (!used) return ['python'];
  return [`python>=${minorOf(used)}`, `python<${minorOf(used).replace(/\d+$/, (minor) => String(Number(minor) + 1))}`];
}

const java = (...tools: string[]): Compiler => ({
  packages: ['jdk-openjdk', ...tools],
  versioned: /^jdk\d*-openjdk$/,
  runtime: (_, least = '8', _suffix, graphical) => [`java-runtime${graphical ? '' : '-headless'}>=${least}`],
  releases: [],
});

export const COMPILERS: Compilers = {
  java: java(),
  maven: java('maven'),
  rust: { packages: ['rust'], versioned: /^rust$/, releases: [] },
  go: { packages: ['go'], versioned: /^go$/, releases: [] },
  node: {
    packages: ['nodejs', 'npm'],
    versioned: /^nodejs(-lts-\w+)?$/,
    runtime: (_, least) => [least ? `nodejs>=${least}` : 'nodejs'],
    releases: [],
  },
  python: { packages: ['python', 'python-pip'], versioned: /^python$/, runtime: python, releases: [] },
};
