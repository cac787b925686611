import type { Images } from '../../layers/oci/image.ts';
import type { Reference } from '../../layers/oci/reference.ts';
import { handOver } from '../stages/outputs.ts';
import type { Session } from '../engine/session.ts';

/** `pushes` says that this run may push there. */
export async function openImages(reference: Reference, { signal, config }: Session, pushes = false): Promise<Images> {
  if (reference.kind === 'layout')
    return new (await import('../../layers/oci/layout.ts')).LayoutImages(reference.folder, handOver);
  const { RegistryImages } = await import('../../layers/oci/registry.ts');
  return new RegistryImages(reference, { signal, timeoutMs: config.downloadTimeoutMs }, pushes);
}
