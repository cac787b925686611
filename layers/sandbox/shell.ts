import fs from 'node:fs';
import { join } from 'node:path';
import { personality, type Cpu } from './cpu.ts';
import { enableCpu } from './emulation.ts';
import { Namespace, type Bind } from './namespace.ts';
import { NSPAWN_ENV, NSPAWN_STATE, boots, nspawnCommand } from './nspawn.ts';
import { MERGED, makeUpper, prepareOverlay } from './overlay.ts';
import type { Stack } from '../tree/stack.ts';
import type { Work } from '../work/work.ts';

export interface Shell {
  /** An ordinary folder, which keeps its changes, or a stack, which does not. */
  root: string | Stack;
  command: string[];
  cpu?: Cpu;
  network: boolean;
  binds: Bind[];
  /** systemd-nspawn's own options. */
  options: string[];
  /** Puts files in a stack's upper folder before it is mounted. */
  prepare?: (upper: string) => Promise<void>;
}

/** Runs a command in a container on this process's own input and output, and returns its exit status. */
export async function runShell(
  work: Work,
  { root, command, cpu, network, binds, options, prepare }: Shell,
): Promise<number> {
  const folder = fs.mkdtempSync(join(work.folder, 'shell'));
  await prepare?.(makeUpper(folder));
  const terminal = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  const extra = [...(network ? ['--resolv-conf=replace-host'] : []), ...options];
  const container = {
    root: typeof root === 'string' ? root : MERGED,
    network,
    privileged: true,
    binds,
    terminal,
    extra,
  };
  return Namespace.with(folder, work.signal, async (namespace) => {
    await namespace.mount([NSPAWN_STATE, ...(typeof root === 'string' ? [] : [prepareOverlay(folder, root)])]);
    const native = cpu && (await enableCpu(namespace, cpu)) === 'native';
    const line = [...(native ? personality(cpu) : []), ...nspawnCommand(container, boots(options) ? [] : command)];
    const { exitCode } = await namespace.spawn(line, {
      stdio: 'inherit',
      env: { ...NSPAWN_ENV, TERM: process.env.TERM },
    });
    work.signal?.throwIfAborted();
    return exitCode ?? 128;
  });
}
