/** Boots the base with the packages' dependencies, and takes the packages through some steps there. */
import { withInnerGroup } from '../../../layers/sandbox/limits/own.ts';
import { systemdRuns } from '../../../layers/sandbox/limits/scope.ts';
import type { Bounds } from '../../../layers/work/work.ts';
import { hasCode } from '../../../store/error.ts';
import { ROOTLESS } from '../../../store/ids.ts';
import type { Package } from '../../contracts/manager.ts';
import bootScript from './boot.sh';
import type { Ran, Ready, Testbed } from './testbed.ts';
import { unitsOf, type Units } from './units.ts';
import { Unable } from './verdict.ts';

const NO_CGROUP = ROOTLESS
  ? 'systemd needs a cgroup that belongs to you. Log in under a systemd with cgroup v2 and dbus-user-session, or use sudo'
  : 'systemd needs cgroup v2, and may not write to it here. In a container, use a privileged one';

const PROCESSES = 32768;

/** Any limit has the user's systemd make a scope, within which the job may make cgroups. */
function scoped(bounds: Bounds): Bounds {
  if (!ROOTLESS || !systemdRuns()) return bounds;
  return { ...bounds, limits: { ...bounds.limits, pids: bounds.limits.pids || PROCESSES } };
}

export const unitsIn = ({ subjects }: Testbed): Units => unitsOf(subjects.flatMap(({ nodes }) => nodes));

/** The base with an init, and then the packages' dependencies. */
export async function bootable(testbed: Testbed): Promise<Ready> {
  const { base, trying, steps } = testbed.site;
  if (base.platform.cpu && base.platform.triplet.architecture !== 'i386')
    throw new Unable('systemd does not boot under emulation');
  const root = await testbed.withPackages(base, trying.init);
  if (!root) throw new Unable(`${steps.name} has no systemd`);
  const plain = await testbed.ready();
  const withInit = (await testbed.offer(base, trying.init))!.map(({ sha256 }) => sha256);
  const needsMore =
    plain.rest.length !== testbed.subjects.length ||
    plain.all.some((one) => !plain.rest.includes(one) && !withInit.includes(one.sha256));
  return needsMore ? testbed.prepare(root, testbed.subjects) : { ...plain, root, stack: await testbed.stackOf(root) };
}

/** The step that installs one of the sets. */
export const putting = (set: string): string => `call_inside put "$SETS"/${set}/*`;

/** Each step is a line with the functions of boot.sh. The user's commands are the arguments. */
export async function booted(
  testbed: Testbed,
  { stack }: Ready,
  lines: string[],
  sets: Record<string, Package[]>,
): Promise<Ran> {
  const { trying, steps, commands } = testbed.site;
  const { units, enable } = unitsIn(testbed);
  const listOf = (names: string[]): string => names.map((name) => `${name}\n`).join('');
  const job = {
    script: [bootScript, 'boot', ...lines].join('\n'),
    args: commands,
    files: { units: listOf(units), enable: listOf(trying.enablesUnits ? [] : enable) },
    privileged: true,
  };
  const ran = await withInnerGroup((GROUP_NAME) =>
    testbed.run(stack, { ...job, env: { GROUP_NAME } }, sets, scoped(steps.session.bounds)),
  ).catch((error: unknown) => {
    throw hasCode(error, 'limit-unenforced') ? new Unable(NO_CGROUP) : error;
  });
  const unable = ran.read('unable').trim();
  if (unable) throw new Unable(unable === 'cgroup' ? NO_CGROUP : `${steps.name} cannot be booted: ${unable}`);
  return ran;
}

/** For the user's commands that fail without the packages' services. */
export async function passWhenBooted(testbed: Testbed): Promise<boolean> {
  if (unitsIn(testbed).units.length === 0) return false;
  try {
    const ready = await bootable(testbed);
    const lines = [putting('new'), 'start_units', 'note started 1', 'for text; do inside sh -c "$text"; done'];
    return (await booted(testbed, ready, lines, { new: ready.rest })).status === 0;
  } catch (error) {
    if (error instanceof Unable) return false;
    throw error;
  }
}
