import type { Job } from '../../../../layers/sandbox/job.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Request } from '../../../contracts/request.ts';
import { badInput } from '../../../text/read.ts';
import { someOf } from '../../../text/words.ts';

/** As in mock. */
const MOST_ROUNDS = 10;

/**
 * Adds what %generate_buildrequires asks for. It learns more once its first wishes are installed, so it runs until it
 * misses nothing. `job` answers with what is missing, one to a line.
 */
export async function withGenerated(inspector: Inspector, path: string, declared: Request, job: Job): Promise<Request> {
  const local = await inspector.localPackages();
  const required = [...declared.required];
  for (let round = 1; ; round++) {
    const root = await inspector.withPackages({ ...declared, required: [...required], local });
    const answer = await root.query(`%generate_buildrequires of ${path}`, job, { source: true, git: true });
    const missing = answer.split('\n').filter(Boolean);
    if (missing.length === 0) return { ...declared, required };
    if (round === MOST_ROUNDS) {
      const cause = `after ${round} rounds, %generate_buildrequires still asks for ${someOf(missing)}`;
      throw badInput(path, undefined, cause, 'List them as BuildRequires.');
    }
    required.push(...missing.map((text) => ({ text, from: `${path}: %generate_buildrequires` })));
  }
}
