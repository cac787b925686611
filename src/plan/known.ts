import type { Conventions, PlanOptions } from '../contracts/format.ts';
import type { Blueprint } from '../package/model.ts';
import type { Project } from '../project/project.ts';
import type { About, Inferred } from '../project/readers/fields.ts';
import type { Licence } from '../text/licences.ts';
import type { Triplet } from '../triplet.ts';
import type { Surroundings, Way } from './classify.ts';
import type { Settings } from './settings.ts';

/** All that is known of a wrapped project before any download. */
export interface Known {
  project: Project;
  triplet: Triplet;
  options: PlanOptions;
  conventions: Conventions;
  settings: Settings;
  way: Way & Surroundings;
  origin: Blueprint['origin'];
  about: About;
  licence: Licence;
  inferred?: Inferred[];
}
