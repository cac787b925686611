import { MplayerError, diskFull } from './error.ts';
import { stat } from './files.ts';

/** The whole environment of the host's tools, so that the caller's locale and settings change nothing. */
export const TOOL_ENV = {
  PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
  LC_ALL: 'C',
  TZ: 'UTC',
};

export function findProgram(name: string): string | undefined {
  const paths = TOOL_ENV.PATH.split(':').map((folder) => `${folder}/${name}`);
  return paths.find((path) => stat(path)?.isFile());
}

export interface ToolOptions {
  input?: string;
  env?: Record<string, string>;
  /** Exit statuses that are no failure, besides 0. */
  tolerate?: number[];
}

/** Runs one of the host's programs, without a shell, and returns what it printed. */
export async function runTool(program: string, args: string[], options: ToolOptions = {}): Promise<string> {
  const { execa } = await import('execa');
  const result = await execa(program, args, {
    input: options.input ?? '',
    env: { ...TOOL_ENV, ...options.env },
    extendEnv: false,
    reject: false,
    // A Ctrl-C on the terminal is for mplayer, which still needs these tools to clean up.
    detached: true,
  });
  if (!result.failed || options.tolerate?.includes(result.exitCode ?? -1)) return result.stdout;
  const detail = result.stderr || result.shortMessage || '';
  if (detail.includes('No space left on device')) throw diskFull(detail);
  throw new MplayerError('tool-failed', `${program} failed: ${detail}`, {
    hint: 'Run `mplayer doctor` to check the host.',
  });
}
