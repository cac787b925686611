import type { Means } from '../../../contracts/language.ts';
import { script } from '../../../contracts/script.ts';
import questions from './ask.py';

export const ASK_FILES = { 'ask.py': questions };

/** `words` are one of ask.py's functions and its arguments. */
export async function ask<Answer>(means: Means, what: string, words: string[], files = {}): Promise<Answer> {
  const job = {
    script: script('python3 -IB "$FILES/ask.py" "$@" > "$ANSWER"'),
    args: words,
    files: { ...ASK_FILES, ...files },
  };
  return JSON.parse(await means.query(what, job)) as Answer;
}
