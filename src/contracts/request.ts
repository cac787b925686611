import type { LocalPackage } from './manager.ts';

export interface Requirement {
  /** In the package manager's syntax, spelled in one way. */
  text: string;
  /** The file or the option that asks for it, for errors. */
  from: string;
  /** The language's registry stands in where the release has no such package. */
  replaceable?: true;
}

export interface Request {
  required: Requirement[];
  /** Run-time dependencies: one that cannot be met is only a warning. */
  optional?: Requirement[];
  conflicts?: string[];
  local?: LocalPackage[];
  /** The release's backports may meet it, although no repository: line names them. */
  backports?: true;
}
