import { join } from 'node:path';
import type { Stack } from '../tree/stack.ts';
import type { Work } from '../work/work.ts';
import { personality, type Cpu } from './cpu.ts';
import { enableCpu } from './emulation.ts';
import type { Namespace } from './namespace.ts';
import { MERGED, prepareOverlay } from './overlay.ts';
import { RUNTIME } from './runtimes/index.ts';
import type { Container } from './runtimes/runtime.ts';
import { mapIds } from './users/private.ts';

export interface Contents extends Omit<Container, 'root' | 'privateUsers'> {
  /** An ordinary folder, which keeps its changes, or a stack, whose changes go to the upper folder. */
  root: string | Stack;
  cpu?: Cpu;
}

/** Mounts a container's root in the namespace. Returns the command line that runs `command` on it, with RUNTIME's env. */
export async function prepareContainer(
  { bounds }: Pick<Work, 'bounds'>,
  namespace: Namespace,
  { root, cpu, ...container }: Contents,
  command: string[],
): Promise<string[]> {
  const { folder } = namespace;
  const privateUsers = bounds?.privateUsers;
  const plain = typeof root === 'string';
  const own = plain ? [root] : [folder, ...root.map(({ path }) => path)];
  const { folders, binds } = privateUsers
    ? await mapIds(namespace, own, container.binds)
    : { folders: own, binds: container.binds };
  const [top, ...lowers] = folders as [string, ...string[]];
  const stack = lowers.map((path) => ({ path }));
  await namespace.mount([...RUNTIME.mounts, ...(plain ? [] : [prepareOverlay(folder, stack, top)])]);
  const native = cpu && (await enableCpu(namespace, cpu)) === 'native';
  const whole = { ...container, root: plain ? top : join(folder, MERGED), binds, privateUsers };
  return [...(native ? personality(cpu) : []), ...(await RUNTIME.command(whole, command, namespace))];
}
