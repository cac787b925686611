/** Gradle's build files are programs, so little is read of them before Gradle runs. */
import { posix } from 'node:path';
import type { Tree, Use } from '../../contracts/language.ts';
import { boundOf, latestOf } from '../../project/manifests.ts';
import { badInput } from '../../text/read.ts';
import { seenInSources } from '../languages/java/sources.ts';
import type { JavaReading } from '../languages/java/steps.ts';
import { BUILD_FILES, WRAPPER, wrapperIn, type Wrapper } from './wrapper.ts';

export interface GradleReading extends JavaReading {
  wrapper?: Wrapper;
}

/** All that has a say in what is fetched: scripts, catalogues, lock files, and the code of the build's own plugins. */
const DECIDES =
  /\.(gradle|gradle\.kts|lockfile|versions\.toml)$|(^|\/)(gradle\.properties|versions\.(lock|props|properties)|verification-metadata\.xml)$|(^|\/)(buildSrc|build-logic)\/.*\.(java|kt|groovy)$/;

export function read(tree: Tree, { top }: Use): GradleReading {
  const paths = tree.paths.filter((path) => path.startsWith(top) && (DECIDES.test(path) || path === top + WRAPPER));
  const files = Object.fromEntries(paths.map((path) => [path, tree.text(path, true)]));
  const wrapper = wrapperIn(files[top + WRAPPER] ?? '');
  if (
    wrapper &&
    !(
      wrapper.version &&
      /^(https:\/\/|http:\/\/(localhost|127\.0\.0\.1)[:/])/.test(wrapper.url) &&
      URL.canParse(wrapper.url)
    )
  )
    throw badInput(
      tree.shown(top + WRAPPER),
      undefined,
      'its distributionUrl is no https address of a gradle-VERSION-bin.zip',
      "Correct it. Without that file, the distribution's Gradle builds.",
    );
  const file = top + BUILD_FILES.find((name) => tree.has(top + name))!;
  const asked =
    /^[^/\n]*(?:JavaLanguageVersion\.of\(|jvmToolchain\(|Compatibility *=? *(?:JavaVersion\.VERSION_|["'])?)(\d\d)\b/m.exec(
      files[file] ?? '',
    );
  return {
    ...seenInSources(tree, top),
    name: posix.basename(top) || 'application',
    file,
    files,
    lockFile: `${top}gradle.lockfile`,
    least: latestOf([
      boundOf(asked?.[1], file),
      wrapper && parseInt(wrapper.version) >= 9 ? boundOf('17', top + WRAPPER) : undefined,
    ]),
    wrapper,
    notices: [],
  };
}
