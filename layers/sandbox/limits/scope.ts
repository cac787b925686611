/** A systemd scope for a step. systemd removes it when its last process ends. */
import { setTimeout as sleep } from 'node:timers/promises';
import { readTextIfPresent, stat } from '../../../store/files.ts';
import { ROOTLESS, asUser, hostId } from '../../../store/ids.ts';
import { runTool } from '../../../store/tool.ts';
import type { Limit } from './cgroup.ts';

/** Each is a name, a D-Bus type and a value. */
const PROPERTIES: Record<Limit, (value: number) => (string | number)[][]> = {
  memory: (bytes) => [
    ['MemoryMax', 't', bytes],
    ['MemorySwapMax', 't', 0],
  ],
  cpus: (count) => [['CPUQuotaPerSecUSec', 't', Math.round(count * 1e6)]],
  pids: (count) => [['TasksMax', 't', count]],
};

export const systemdRuns = (): boolean => stat('/run/systemd/system') !== undefined;

/**
 * Moves running processes into a new scope. systemd-run can only start one, and its scope would be gone, with its
 * counters, as soon as that one ended.
 */
export async function enterScope(name: string, limits: [Limit, number][], pids: number[]): Promise<void> {
  const unit = `${name}.scope`;
  const properties = [
    ['PIDs', 'au', pids.length, ...pids],
    // nspawn makes groups inside. It also keeps systemd from stopping the scope when a process runs out of memory.
    ['Delegate', 'b', 'true'],
    ['CollectMode', 's', 'inactive-or-failed'],
    ...limits.flatMap(([limit, value]) => PROPERTIES[limit](value)),
  ];
  const manager = ['org.freedesktop.systemd1', '/org/freedesktop/systemd1', 'org.freedesktop.systemd1.Manager'];
  const call = ['StartTransientUnit', 'ssa(sv)a(sa(sv))', unit, 'fail', properties.length, ...properties.flat(), 0];
  const bus = ROOTLESS ? '--user' : '--system';
  const [program, ...args] = [...asUser(), 'busctl', bus, 'call', ...manager, ...call.map(String)];
  const XDG_RUNTIME_DIR = `/run/user/${hostId('uid')}`;
  await runTool(program!, args, { env: { XDG_RUNTIME_DIR } });
  const hasMoved = (pid: number): boolean => readTextIfPresent(`/proc/${pid}/cgroup`)?.includes(unit) ?? false;
  for (const deadline = Date.now() + 10_000; !pids.every(hasMoved); await sleep(5))
    if (Date.now() > deadline) throw new Error(`systemd did not start ${unit}`);
}
