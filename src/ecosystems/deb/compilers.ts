import type { Compiler, Compilers, Offer } from '../../contracts/compilers.ts';
import { isOlder, minorOf } from '../../text/version.ts';

/** Toolchains of several versions stand side by side, as golang-1.24-go does. */
function anyFrom(version: string, span: number, name: (minor: string) => string): string {
  const first = Number(version.split('.')[1]);
  return Array.from({ length: span }, (_, step) => `${name(`1.${first + step}`)} (>= ${version})`).join(' | ');
}

function laterRust(version: string): Offer[] {
  // Before this, Debian numbered cargo apart.
  const cargo = isOlder(version, '1.70') ? 'cargo' : `cargo (>= ${version})`;
  return [
    { packages: [`rustc-web (>= ${version})`, 'cargo-web'] },
    { packages: [anyFrom(version, 24, (minor) => `cargo-${minor}`)] },
    { packages: [`rustc (>= ${version})`, cargo], backports: true },
  ];
}

/** The target's, for a relation that names the compiler. */
function standardLibrary(compiler: string): string {
  return compiler.replace(/\b(?:rustc|cargo)(-web|-[\d.]+)?/g, 'libstd-rust$1-dev:target');
}

function laterGo(version: string): Offer[] {
  const packages = [anyFrom(version.replace(/\.0$/, ''), 8, (minor) => `golang-${minor}-go`)];
  return [{ packages }, { packages, backports: true }];
}

/** Each runtime provides the names of all versions up to its own. */
function javaRuntime(_?: string, least = '8', _suffix?: string, graphical?: boolean): string[] {
  const kind = graphical ? '' : '-headless';
  return [`default-jre${kind} (>= 2:1.${least}) | java${least}-runtime${kind}`];
}

function java(...tools: string[]): Compiler {
  const from = (first: number): string =>
    Array.from({ length: 8 }, (_, step) => `openjdk-${first + step}-jdk-headless`).join(' | ');
  return {
    packages: ['default-jdk-headless', ...tools],
    versioned: /^openjdk-\d+-jdk-headless$/,
    later: (version) => [{ packages: [from(parseInt(version)), ...tools] }],
    runtime: javaRuntime,
    releases: [
      ['debian bookworm', '17'],
      ['debian trixie', '25'],
    ],
  };
}

export const COMPILERS: Compilers = {
  java: java(),
  maven: java('maven'),
  rust: {
    packages: ['cargo', 'rustc'],
    versioned: /^rustc(-web|-1\.\d+)?$/,
    folder: (name) => (/\d$/.test(name) ? `/usr/lib/${name.replace('rustc', 'rust')}/bin` : undefined),
    later: laterRust,
    across: (packages) => packages.filter((text) => /^(rustc|cargo-1)/.test(text)).map(standardLibrary),
    releases: [
      ['debian bookworm', '1.85'],
      ['debian trixie', '1.99'],
    ],
  },
  go: {
    packages: ['golang-go'],
    versioned: /^golang-1\.\d+-go$/,
    folder: (name) => `/usr/lib/${name.replace(/^golang(.*)-go$/, 'go$1')}/bin`,
    later: laterGo,
    across: () => [],
    releases: [
      ['debian bookworm', '1.23.5'],
      ['debian trixie', '1.27.5'],
    ],
  },
  node: {
    packages: ['nodejs', 'npm'],
    versioned: /^nodejs$/,
    later: (version) => [{ packages: [`nodejs (>= ${version})`, 'npm'] }],
    runtime: (_, least) => [least ? `nodejs (>= ${least})` : 'nodejs'],
    releases: [
      ['debian bookworm', '18.20.4'],
      ['debian trixie', '20.19.2'],
      ['debian sid', '24.22.2'],
    ],
  },
  python: {
    packages: ['python3-dev', 'python3-pip'],
    versioned: /^python3$/,
    runtime: (used) => [`python${used ? minorOf(used) : 3}`],
    releases: [
      ['debian bookworm', '3.11.2'],
      ['debian trixie', '3.13.5'],
      ['debian sid', '3.14.8'],
    ],
  },
};
