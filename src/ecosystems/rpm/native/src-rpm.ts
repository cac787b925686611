import { basename } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import type { Examiner } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { SourcePackageFormat } from '../../../contracts/source-package.ts';
import { ADD_A_KEY, armoured, configuredKeys } from '../../keyrings.ts';
import { TOOLCHAIN } from '../syntax/target.ts';
import functions from './src-rpm.sh';

/** As with rpm, one that is not signed, or signed by a stranger, is built. */
async function checkSignature(file: string, examiner: Examiner): Promise<void> {
  const job = { script: script(functions, 'check_signature'), files: configuredKeys(examiner.config, armoured) };
  const answer = await examiner.examine(file, job, { [basename(file)]: file });
  const [bad, unknown] = [/^ +(.*signature.*): BAD/im, /^ +(.*signature.*): (NOKEY|NOTTRUSTED)/im].map(
    (line) => line.exec(answer)?.[1],
  );
  if (bad) throw new MplayerError('bad-signature', `${file} has a bad signature: ${bad}`, { hint: 'Fetch it again.' });
  if (unknown)
    examiner.warn(
      `the signature of ${file} is not checked, because its key is unknown: ${unknown}. To check it, ${ADD_A_KEY}`,
    );
}

export const srcRpm: SourcePackageFormat = {
  partsOf: (file) => [{ name: basename(file) }],
  toolchain: TOOLCHAIN,
  checkSignature,
  job: { script: script(functions, 'unpack "$1"') },
  upstream: 'fetch',
};
