/** Reads a project's source for all the triplets of a run, and keeps the answers for the next. */
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import type { Store } from '../../store/store.ts';
import type { Project } from './project.ts';
import { sourceFiles, type SourceFiles, type SourceOptions } from './source-files.ts';
import type { SourceView } from './source-view.ts';

export class Reader {
  /** The memos that the next run will want. */
  readonly holds = new Set<string>();
  private readonly scans = new Map<boolean, Promise<SourceFiles>>();

  /** `program` names this mplayer, since another may judge otherwise. */
  constructor(
    private readonly store: Store,
    private readonly project: Project,
    private readonly program: string,
    private readonly options: Omit<SourceOptions, 'bare'>,
  ) {}

  /** `bare` leaves out what git ignores, and mplayer.toml. */
  scan(bare = false): Promise<SourceFiles> {
    if (!this.scans.has(bare))
      this.scans.set(bare, sourceFiles(this.store, this.project, this.program, { ...this.options, bare }));
    return this.scans.get(bare)!;
  }

  /** One answer is kept under each name, for as long as its inputs stay the same. */
  async remember<Value>(name: string, inputs: unknown, answer: () => Promise<Value>): Promise<Value> {
    const key = keyOf(recipeOf('reading', [], { folder: this.project.folder, name }));
    const asked = JSON.stringify([this.program, inputs]);
    this.holds.add(key);
    const known = this.store.memo<{ asked: string; value: Value }>(key);
    if (known?.asked === asked) return known.value;
    const value = await answer();
    this.store.putMemo(key, { asked, value });
    return value;
  }

  /** As `remember`, for an answer that comes from the source. */
  async study<Value>(
    name: string,
    inputs: unknown,
    read: (source: SourceView) => Promise<Value>,
    bare = true,
  ): Promise<Value> {
    const files = await this.scan(bare);
    return this.remember(name, [files.digest, inputs], async () =>
      read(new (await import('./source-view.ts')).SourceView(this.project, files.entries)),
    );
  }
}
