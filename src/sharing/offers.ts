import { digestOf, hexOf, type Key } from '../../store/digest.ts';

/** A memo that is set while a store knows of layers that it has not downloaded. */
export const HAS_OFFERS = hexOf(digestOf('offers')) as Key;
