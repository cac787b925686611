// Becomes dist/mplayer.js. It runs the bundle beside it, from compiled code if this kind of Node has made that.
const fs = require('node:fs');
const { Script } = require('node:vm');

/** Returns a function that reads one part of a file whose first line has the parts' lengths. Each read replaces the last. */
function partsOf(file) {
  const fd = fs.openSync(file, 'r');
  let buffer = Buffer.allocUnsafeSlow(1 << 18);
  const starts = [buffer.subarray(0, fs.readSync(fd, buffer, 0, 1 << 14, 0)).indexOf('\n') + 1];
  for (const length of JSON.parse(buffer.latin1Slice(2, starts[0]))) starts.push(starts.at(-1) + length);
  return (number) => {
    const length = starts[number + 1] - starts[number];
    if (length > buffer.length) buffer = Buffer.allocUnsafeSlow(length);
    return buffer.subarray(0, fs.readSync(fd, buffer, 0, length, starts[number]));
  };
}

const compiled = `${__dirname}/${process.version}-${process.arch}.cache`;
const [sourceOf, codeOf] = [
  partsOf(`${__dirname}/program.js`),
  fs.existsSync(compiled) ? partsOf(compiled) : undefined,
];
const url = require('node:url').pathToFileURL(__filename).href;
const [loaded, builtIn] = [new Map(), new Map()];

/** Nearly every chunk asks for the same few. */
function requireOnce(name) {
  if (!builtIn.has(name)) builtIn.set(name, require(name));
  return builtIn.get(name);
}

function chunk(number) {
  if (!loaded.has(number)) {
    const options = { filename: `chunk${number}`, cachedData: codeOf?.(number) };
    loaded.set(number, new Script(sourceOf(number).latin1Slice(), options).runInThisContext()(requireOnce, chunk, url));
  }
  return loaded.get(number);
}

chunk(0);
