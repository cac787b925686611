#!/usr/bin/env node
// What `mplayer` and `multipackager` run. It must load on an old Node, which is often the one that sudo finds.
// It is CommonJS, because import() would start Node's slower module loader.
const [major, minor] = process.versions.node.split('.').map(Number);

if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`error: mplayer needs Node 20.19 or later, and ${process.execPath} is ${process.version}`);
  console.error(' hint: To give sudo your own Node: sudo env "PATH=$PATH" mplayer ...');
  process.exitCode = 1;
} else if (require('node:fs').existsSync(`${__dirname}/../dist/mplayer.js`)) {
  require('../dist/mplayer.js');
} else {
  import('./first-run.js');
}
