// knip finds files, exports and packages that nothing uses.
export default {
  entry: [
    'src/main.ts',
    'bin/*.js',
    'scripts/*.js',
    'bench/*.js',
    'test/**/*.test.js',
    'test/mirrors/*.mjs',
    'test/support/copy-store.js',
  ],
  project: ['{src,layers,store}/**/*.ts', '{bin,scripts,bench,test}/**/*.{js,mjs}'],
  // What it takes for packages' programs are the host's.
  exclude: ['binaries', 'unresolved'],
  // An exported function's types are part of its face.
  ignoreExportsUsedInFile: { interface: true, type: true },
  // It is lmdb's, and pinned for scripts/bundle-options.js.
  ignoreDependencies: ['ordered-binary'],
};
