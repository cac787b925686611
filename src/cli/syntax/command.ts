import type { MplayerError } from '../../../store/error.ts';
import type { Config } from '../../config/config.ts';
import type { Emit } from '../../events.ts';
import type { Session } from '../../engine/session.ts';

export interface OptionSpec {
  describe: string;
  /** The name of its value. Without one it is a switch. */
  value?: string;
  alias?: string;
  repeats?: boolean;
}

/** What was typed after the command's name. */
export class Arguments {
  constructor(
    readonly words: string[],
    /** What follows `--`, for a command that runs another. */
    readonly rest: string[],
    private readonly options: Record<string, unknown>,
  ) {}

  flag(name: string): boolean {
    return this.options[name] === true;
  }

  value(name: string): string | undefined {
    return this.values(name).at(-1);
  }

  values(name: string): string[] {
    return [this.options[name] ?? []].flat().map(String);
  }

  /** An option's value as `parse` reads it, when it was given. */
  parsed<Value>(name: string, parse: (text: string, where: string) => Value): Value | undefined {
    const text = this.value(name);
    return text === undefined ? undefined : parse(text, `--${name}`);
  }
}

export interface Context {
  args: Arguments;
  config: Config;
  emit: Emit;
  signal: AbortSignal;
  /** Opens the store, which is closed when the command ends. */
  session(): Promise<Session>;
  /** Ends the progress display, before another program takes the terminal. */
  releaseTerminal(): void;
}

/** Commands print nothing themselves. */
export interface Result {
  json: object;
  /** Lines for standard output. */
  text: string[];
  /** For standard error. */
  failures?: { triplet?: string; error: MplayerError }[];
  exitCode?: number;
}

export interface CommandSpec {
  describe: string;
  /** Its forms, without the program's name. */
  usage: string[];
  /** How many words it takes at least and at most. */
  words: [number, number];
  options: Record<string, OptionSpec>;
  /** It reads no configuration, so a fault there cannot stop it. */
  standalone?: boolean;
  examples: [command: string, effect: string][];
}
