/** What mplayer knows of finished .deb files. */
import fs from 'node:fs';
import { UNPACKED, type Handover, type PackageSigner, type Signed } from '../../contracts/handover.ts';
import { ANSWER } from '../../contracts/inspector.ts';
import { script } from '../../contracts/script.ts';
import contents from '../contents.sh';
import offline from './apt/offline.sh';
import handover from './handover.sh';

const IN_ORDER = ['.dsc', '.buildinfo', '.changes'];
const BY_LENGTH: Record<number, string> = { 32: 'md5', 40: 'sha1', 64: 'sha256', 128: 'sha512' };

async function withSumsOf(signed: Signed[], text: string): Promise<string> {
  const { sumOf } = await import('../../sums.ts');
  return text.replace(
    /^ ([0-9a-f]{32,128}) \d+((?: \S+ \S+)?) (\S+)$/gm,
    (line, sum: string, section: string, name: string) => {
      const [bytes, kind] = [signed.find((one) => one.name === name)?.bytes, BY_LENGTH[sum.length]];
      return bytes && kind ? ` ${sumOf(kind, [bytes])} ${bytes.length}${section} ${name}` : line;
    },
  );
}

/** Signs an upload's lists, as debsign does. Each holds the sums of those before it, so those sums are renewed. */
const signUpload: PackageSigner = async (files, sign) => {
  const signed: Signed[] = [];
  for (const { name, file } of IN_ORDER.flatMap((ending) => files.filter((one) => one.name.endsWith(ending)))) {
    // The empty line keeps the signature apart from the last field.
    const text = `${(await withSumsOf(signed, fs.readFileSync(file, 'latin1'))).replace(/(?<!\n)\n*$/, '')}\n\n`;
    signed.push({ name, bytes: await sign(Buffer.from(text, 'latin1'), 'clear') });
  }
  return signed;
};

const REMOVE = script(offline, 'forbid_daemons; apt_get_offline --allow-remove-essential purge -- "$@"');

const LIST =
  "dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Version} ${Architecture}\\n' | sed -n 's/^installed //p'";

export const deb: Handover = {
  name: 'deb',
  linter: { name: 'lintian', job: { script: script(handover, 'lint "$@"') }, source: /\.dsc$/, error: /^E: / },
  installable: /\.d?deb$/,
  companions: /\.(buildinfo|changes)$/,
  unpackJob: (file) =>
    /\.u?d?deb$/.test(file) ? { script: `dpkg-deb --raw-extract "$1" ${UNPACKED}/files`, args: [file] } : undefined,
  functions: handover,
  contentsJob: { script: script(handover, contents) },
  listJob: { script: `${LIST} > ${ANSWER}` },
  independent: 'all',
  purl: (version) => ({ type: 'deb', version, qualifiers: [] }),
  removeJob: (names) => ({ script: REMOVE, args: names, env: { DEBIAN_FRONTEND: 'noninteractive' }, privileged: true }),
  packageSigner: async () => signUpload,
};
