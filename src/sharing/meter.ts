import type { Emit } from '../events.ts';
import { formatSize } from '../text/units.ts';

/** Adds up transfers that run side by side into one line of progress. */
export class Meter {
  private readonly transfers = new Map<string, [soFar: number, total: number]>();

  constructor(
    private readonly verb: string,
    private readonly emit: Emit,
  ) {}

  moved(id: string, soFar: number, total: number): void {
    this.transfers.set(id, [soFar, total]);
    const sum = (field: 0 | 1): string =>
      formatSize([...this.transfers.values()].reduce((bytes, transfer) => bytes + transfer[field], 0));
    this.emit({ type: 'progress', text: `${this.verb} ${sum(0)} of ${sum(1)}` });
  }
}
