// Prints the version and the archive of the Node release that suits a wish best: the latest with long-term support.
const [indexFile, wish] = process.argv.slice(2);
const { system, allowed, preferred } = JSON.parse(wish);

const numberOf = (text) =>
  /(\d+)\.(\d+)\.(\d+)/
    .exec(text)
    .slice(1)
    .reduce((sum, part) => sum * 1e4 + Number(part), 0);

function holds(version, comparison) {
  const sign = ['<', '=', '>'][Math.sign(numberOf(version) - numberOf(comparison)) + 1];
  return (/^[<>=]*/.exec(comparison)[0] || '=').includes(sign);
}
const within = (range) => (release) => range.some((all) => all.every((one) => holds(release.version, one)));

let releases = JSON.parse(require('fs').readFileSync(indexFile, 'utf8'))
  .filter(({ files }) => files.includes(system))
  .filter(within(allowed))
  .sort((a, b) => numberOf(b.version) - numberOf(a.version));
for (const isBetter of [within(preferred), ({ lts }) => lts])
  if (releases.some(isBetter)) releases = releases.filter(isBetter);
if (releases.length === 0) {
  console.error(`mplayer: no release of Node for ${system} is ${allowed.map((all) => all.join(' ')).join(' || ')}`);
  process.exit(1);
}
console.log(releases[0].version, `node-${releases[0].version}-${system}.tar.gz`);
