import { needIds } from './ids.ts';
import { runTool } from './tool.ts';

/** The disk space of each path. A file with several names counts for the first path that holds it. */
export async function diskUsage(paths: string[]): Promise<Map<string, number>> {
  if (paths.length === 0) return new Map();
  // du exits with 1 when another process deletes a file under it.
  needIds();
  const output = await runTool('du', ['-s', '-B1', '-0', '--files0-from=-'], {
    input: paths.join('\0'),
    tolerate: [1],
  });
  const rows = output.split('\0').filter(Boolean);
  return new Map(rows.map((row) => [row.slice(row.indexOf('\t') + 1), parseInt(row, 10)]));
}
