import type { BuildRule } from '../contracts/rule.ts';
import { autogen } from './autogen.ts';
import { configure } from './configure.ts';

const MAKE_CONFIGURE = 'if [ -z "${RESUME-}" ] || [ ! -e configure ]; then autoreconf --force --install; fi\n';

export const autoreconf: BuildRule = {
  ...autogen,
  name: 'autoreconf',
  files: () => ['configure.ac', 'configure.in'],
  script: MAKE_CONFIGURE + configure.script!,
  adaptive: MAKE_CONFIGURE + configure.adaptive!,
};
