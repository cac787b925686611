/** What a Ruby script loads or starts. */
import { startedIn, unlessMany } from './commands.ts';
import { captures, sighted, type Sighting } from './sightings.ts';

/** A feature's gem mostly has its first name. Any other is Ruby's own. What is indented may be guarded. */
export function seenInRuby(text: string): Sighting[] {
  const gems = captures(text, /^require[ (]{1,4}["']([a-z][\w-]{0,100})(?:\/[\w/]{0,100})?["']\)?$/gm);
  return [...sighted('gem', gems, 'certain', true), ...unlessMany(startedIn(text))];
}
