// Compiles each chunk of a bundle ahead, for start.cjs. The result has the bundle's layout.
//
//   precompile.js FOLDER
import fs from 'node:fs';
import { join } from 'node:path';
import v8 from 'node:v8';
import { Script } from 'node:vm';

const folder = process.argv[2];
const program = fs.readFileSync(join(folder, 'program.js'), 'latin1');
let end = program.indexOf('\n') + 1;
const chunks = JSON.parse(program.slice(2, end)).map((length) => program.slice(end, (end += length)));
v8.setFlagsFromString('--no-lazy');
const scripts = chunks.map((text, number) => new Script(text, { filename: `chunk${number}` }));
// V8 takes compiled code only if it was written under the flags that it has itself.
v8.setFlagsFromString('--lazy');
const compiled = scripts.map((script) => script.createCachedData());
const lengths = Buffer.from(`//${JSON.stringify(compiled.map(({ length }) => length))}\n`);
fs.writeFileSync(join(folder, `${process.version}-${process.arch}.cache`), Buffer.concat([lengths, ...compiled]));
