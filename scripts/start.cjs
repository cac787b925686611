// Becomes dist/mplayer.js. It runs the bundle beside it, from compiled code if this kind of Node has made that.
const fs = require('node:fs');
const { Script } = require('node:vm');

const filename = `${__dirname}/program.js`;
const compiled = `${__dirname}/${process.version}-${process.arch}.cache`;
const cachedData = fs.existsSync(compiled) ? fs.readFileSync(compiled) : undefined;
const program = new Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext();
program(require, __filename, __dirname);
