import { basename } from 'node:path';
import { script } from '../../../../contracts/script.ts';
import type { SourcePackageFormat } from '../../../../contracts/source-package.ts';
import { TOOLCHAIN } from '../target.ts';
import unpack from './unpack.sh';

export const srcRpm: SourcePackageFormat = {
  partsOf: (file) => [{ name: basename(file) }],
  toolchain: TOOLCHAIN,
  job: { script: script(unpack) },
  upstream: 'fetch',
};
