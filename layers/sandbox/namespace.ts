import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import type { ExecaMethod, Options, ResultPromise } from 'execa';
import { MplayerError } from '../../store/error.ts';
import { keepDescriptors } from '../../store/syscalls.ts';
import { TOOL_ENV, runTool } from '../../store/tool.ts';
import { fstabLine, type Mount } from './mount.ts';

/**
 * Private mount and pid namespaces. Every mount and container of mplayer lives in one.
 *
 * Its first process is a `cat` that reads a pipe from mplayer. When mplayer ends, even by SIGKILL, the pipe closes and
 * `cat` exits. The kernel then kills every process in the namespace, and the mounts go with them.
 */
export class Namespace {
  private readonly lastTasks: (() => Promise<unknown>)[] = [];

  private constructor(
    private readonly execa: ExecaMethod,
    private readonly holder: ResultPromise,
    readonly folder: string,
  ) {}

  /** Runs `use` in new namespaces whose working folder is `folder`. An abort of `signal` kills all that runs there. */
  static async with<T>(
    folder: string,
    signal: AbortSignal | undefined,
    use: (namespace: Namespace) => Promise<T>,
  ): Promise<T> {
    const { execa } = await import('execa');
    signal?.throwIfAborted();
    keepDescriptors();
    const args = ['--mount', '--propagation=private', '--pid', '--fork', '--mount-proc', 'cat'];
    const holder = execa('unshare', args, {
      cwd: folder,
      env: TOOL_ENV,
      extendEnv: false,
      detached: true,
      reject: false,
    });
    const namespace = new Namespace(execa, holder as ResultPromise, folder);
    const end = (): void => namespace.end();
    signal?.addEventListener('abort', end);
    try {
      holder.stdin.write('\n');
      const failure = await Promise.race([once(holder.stdout, 'data').then(() => undefined), holder]);
      if (failure) {
        throw new MplayerError(
          'no-namespace',
          `Cannot create a mount namespace: ${failure.stderr || failure.shortMessage}`,
          { hint: 'In a container, mplayer needs a privileged one.' },
        );
      }
      return await use(namespace);
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      signal?.removeEventListener('abort', end);
      end();
      await holder;
      for (const task of namespace.lastTasks) await task();
    }
  }

  /** A process outside that lasts as long as the namespace. */
  get pid(): number {
    return this.holder.pid!;
  }

  /** Kills all that runs in it. */
  end(): void {
    this.holder.stdin!.end();
  }

  /** Runs a task once the namespace has ended. */
  afterwards(task: () => Promise<unknown>): void {
    this.lastTasks.push(task);
  }

  /** How this process reaches a path of the namespace. A relative one starts in its folder. */
  reach(path: string): string {
    return `/proc/${this.holder.pid}/${path.startsWith('/') ? 'root' : 'cwd/'}${path}`;
  }

  async mount(mounts: Mount[]): Promise<void> {
    if (mounts.length === 0) return;
    fs.writeFileSync(join(this.folder, 'fstab'), mounts.map(fstabLine).join(''));
    // The newer mount API limits an option to 256 bytes, which a tall stack exceeds.
    await this.run(['mount', '--no-mtab', '--no-canonicalize', '--fstab', 'fstab', '--all'], {
      LIBMOUNT_FORCE_MOUNT2: 'always',
    });
  }

  /** Runs a short command that must succeed. */
  run(command: string[], env: Record<string, string> = {}): Promise<string> {
    return runTool('nsenter', this.enter(command), { env });
  }

  /** `outside` is a command that runs the rest. */
  spawn(command: string[], options: Options, outside: string[] = []): ResultPromise {
    const [program, ...args] = [...outside, 'nsenter', ...this.enter(command)];
    const env = { ...TOOL_ENV, ...options.env };
    return this.execa(program!, args, { extendEnv: false, reject: false, ...options, env }) as ResultPromise;
  }

  /** nsenter's arguments. */
  enter(command: string[]): string[] {
    const { pid } = this.holder;
    return [`--target=${pid}`, '--mount', '--wd', `--pid=/proc/${pid}/ns/pid_for_children`, '--', ...command];
  }
}
