// One project in the lock files of Yarn 1, Yarn 4 and Bun, as each writes it. `b` needs `c`, `d` is for development,
// `g` comes from git and `w` from a folder.
export const COMMIT = 'ab'.repeat(20);

const MANIFEST = {
  name: 'a',
  bin: 'a.js',
  dependencies: { b: 'npm:@s/real@^1', g: 'owner/g#main', w: 'file:w' },
  devDependencies: { d: '^3' },
};
const project = (files) => ({ 'package.json': JSON.stringify(MANIFEST), 'w/package.json': '{"name":"w"}', ...files });

export const YARN = project({
  'yarn.lock': `# yarn lockfile v1

"b@npm:@s/real@^1":
  version "1.0.0"
  resolved "https://example.org/npm/@s/real/-/real-1.0.0.tgz"
  integrity sha512-AQ==
  dependencies:
    c "^2"
  optionalDependencies:
    e-darwin-x64 "1"

c@^2, c@~2.0:
  version "2.0.0"
  resolved "https://example.org/c/-/c-2.0.0.tgz#${COMMIT}"

d@^3:
  version "3.0.0"
  resolved "https://example.org/d/-/d-3.0.0.tgz"
  integrity "sha1-AA== sha512-Aw=="

e-darwin-x64@1:
  version "1.0.0"
  resolved "https://example.org/e-darwin-x64/-/e-darwin-x64-1.0.0.tgz"

g@owner/g#main:
  version "4.0.0"
  resolved "https://codeload.github.com/owner/g/tar.gz/${COMMIT}"

"w@file:w":
  version "0.0.0"
`,
});

export const BERRY = project({
  '.yarnrc.yml': 'yarnPath: own.cjs\nnpmAuthToken: "${TOKEN}"\nplugins: [own.cjs]\npackageExtensions: {}\n',
  'yarn.lock': `__metadata:
  version: 8
  cacheKey: 10c0

"b@npm:@s/real@^1":
  version: 1.0.0
  resolution: "@s/real@npm:1.0.0::__archiveUrl=https%3A%2F%2Fexample.org%2F%40s%2Freal%2F-%2Freal-1.0.0.tgz"
  dependencies:
    c: "npm:^2"
  checksum: 10c0/01

"c@npm:^2":
  version: 2.0.0
  resolution: "c@npm:2.0.0"
  checksum: 10c0/02

"c@patch:c@npm%3A^2#optional!builtin<compat/c>":
  version: 2.0.0
  resolution: "c@patch:c@npm%3A2.0.0#optional!builtin<compat/c>::version=2.0.0&hash=1"

"d@npm:^3":
  version: 3.0.0
  resolution: "d@npm:3.0.0"
  checksum: 10c0/03

"e@npm:1":
  version: 1.0.0
  resolution: "e@npm:1.0.0"
  conditions: os=darwin & cpu=x64

"g@owner/g#main":
  version: 4.0.0
  resolution: "g@https://github.com/owner/g.git#commit=${COMMIT}"
  checksum: 10c0/04

"w@file:w::locator=a%40workspace%3A.":
  version: 0.0.0
  resolution: "w@file:w#w::hash=1&locator=a%40workspace%3A."
`,
});

export const BUN = project({
  'bun.lock': `{
  "lockfileVersion": 1,
  "workspaces": { "": ${JSON.stringify(MANIFEST)}, },
  "packages": {
    "b": ["@s/real@1.0.0", "", { "dependencies": { "c": "^2" } }, "sha512-AQ=="],
    "b/c": ["c@2.0.0", "https://example.org/c/-/c-2.0.0.tgz", {}, "sha512-Ag=="],
    "d": ["d@3.0.0", "", {}, "sha512-Aw=="],
    "e": ["e@1.0.0", "", { "os": "darwin" }, "sha512-BA=="],
    "g": ["g@github:owner/g#${COMMIT}", {}, "owner-g-ababab"],
    "w": ["w@file:w", {}],
  }
}
`,
});

export const NPM_WITH_GIT = project({
  'package-lock.json': JSON.stringify({
    packages: {
      '': MANIFEST,
      'node_modules/g': {
        version: '4.0.0',
        resolved: `git+ssh://git@github.com/owner/g.git#${COMMIT}`,
        integrity: 'sha512-BA==',
      },
      'node_modules/w': { version: '0.0.0', resolved: 'file:w' },
    },
  }),
});
