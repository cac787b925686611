/** An ordinary user's way into a user namespace. A process with threads cannot enter one, so Node starts again there. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { replaceProcess } from '../../../store/syscalls.ts';
import { TOOL_ENV, findProgram } from '../../../store/tool.ts';
import { BWRAP_PROFILE, noCapabilities, noUserNamespace } from './refusal.ts';
import { subordinateIds } from './subordinate.ts';

function attempt([program, ...args]: string[], refusal = noUserNamespace): void {
  const { status, error, stderr } = spawnSync(program!, [...args, 'true'], { env: TOOL_ENV });
  if (status !== 0) throw refusal(error?.message ?? String(stderr));
}

/** Checks that the user can have the namespace. Returns the function that starts this command line again in it. */
export function wayIntoNamespace(variables: Record<string, string>): () => never {
  const [users, groups] = [subordinateIds('uid'), subordinateIds('gid')];
  const unshare = [
    findProgram('unshare') ?? 'unshare',
    '--map-root-user',
    // Only this older form of a range is read by every version.
    `--map-users=${users.first},1,${users.count}`,
    `--map-groups=${groups.first},1,${groups.count}`,
  ];
  // With ranges, util-linux 2.38 leaves a helper that waits for ever when it gets no namespace.
  attempt([unshare[0]!, '--map-root-user']);
  attempt([...unshare, '--mount', '--pid', '--fork', '--mount-proc']);
  // The file may be there and not be loaded, so a container tries to use a capability.
  if (existsSync(BWRAP_PROFILE) && findProgram('bwrap'))
    attempt(
      [...unshare, 'bwrap', '--bind', '/', '/', '--cap-add', 'CAP_SETUID', 'setpriv', '--reuid=1'],
      noCapabilities,
    );
  // Inside, the account would be root's. unshare looks for newuidmap on the PATH.
  const env = {
    ...process.env,
    ...variables,
    HOME: homedir(),
    PATH: [process.env.PATH, TOOL_ENV.PATH].filter(Boolean).join(':'),
  };
  const words = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  // Such as a shell makes for --config <(…).
  const passed = words.map((word) => Number(/(?:^|=)\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word)?.[1]));
  const isOpen = (fd: number): boolean => existsSync(`/proc/self/fd/${fd}`);
  return () => {
    process.emit('exit', 0);
    return replaceProcess([...unshare, '--', ...words], env, passed.filter(isOpen));
  };
}
