/** Signs an upload's lists, as debsign does. Each holds the sums of those before it, so those sums are renewed. */
import fs from 'node:fs';
import type { PackageSigner, Signed } from '../../../contracts/handover.ts';
import { sumOf } from '../../../sums.ts';

const IN_ORDER = ['.dsc', '.buildinfo', '.changes'];
const BY_LENGTH: Record<number, string> = { 32: 'md5', 40: 'sha1', 64: 'sha256', 128: 'sha512' };

function withSumsOf(signed: Signed[], text: string): string {
  return text.replace(
    /^ ([0-9a-f]{32,128}) \d+((?: \S+ \S+)?) (\S+)$/gm,
    (line, sum: string, section: string, name: string) => {
      const [bytes, kind] = [signed.find((one) => one.name === name)?.bytes, BY_LENGTH[sum.length]];
      return bytes && kind ? ` ${sumOf(kind, [bytes])} ${bytes.length}${section} ${name}` : line;
    },
  );
}

export const signUpload: PackageSigner = async (files, sign) => {
  const signed: Signed[] = [];
  for (const { name, file } of IN_ORDER.flatMap((ending) => files.filter((one) => one.name.endsWith(ending)))) {
    // The empty line keeps the signature apart from the last field.
    const text = `${withSumsOf(signed, fs.readFileSync(file, 'latin1')).replace(/(?<!\n)\n*$/, '')}\n\n`;
    signed.push({ name, bytes: await sign(Buffer.from(text, 'latin1'), 'clear') });
  }
  return signed;
};
