// Compiles all of a bundle ahead, for start.cjs.
//
//   precompile.js FOLDER
import fs from 'node:fs';
import { join } from 'node:path';
import v8 from 'node:v8';
import { Script } from 'node:vm';

const folder = process.argv[2];
v8.setFlagsFromString('--no-lazy');
const script = new Script(fs.readFileSync(join(folder, 'program.js'), 'latin1'));
// V8 takes compiled code only if it was written under the flags that it has itself.
v8.setFlagsFromString('--lazy');
fs.writeFileSync(join(folder, `${process.version}-${process.arch}.cache`), script.createCachedData());
