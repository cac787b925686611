import { basename } from 'node:path';
import { digestOfFile } from '../../store/digest.ts';

/** Each package's name and hash. */
export const bytesOf = ({ packages }) => packages.map((path) => `${basename(path)} ${digestOfFile(path)}`);

/** Such as "2 of 3". */
export const reusedBy = ({ stderr }) => /the compiler cache had (\d+ of \d+)/.exec(stderr)?.[1];
