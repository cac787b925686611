import type { BuildRule } from '../contracts/rule.ts';
import build from './autogen.sh';
import { configure } from './configure.ts';

export const autogen: BuildRule = {
  name: 'autogen',
  files: () => ['autogen.sh'],
  tools: ['command(autoconf)', 'command(automake)', 'command(libtoolize)', 'command(pkg-config)'],
  script: build + configure.script!,
  system: configure.system,
  adaptive: build + configure.adaptive!,
  wants: configure.wants,
};
