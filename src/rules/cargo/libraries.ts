/** The shared libraries and plugins that a Cargo package makes. */
import { asText, at, tableOf, textsOf, type Table } from '../../project/manifests.ts';

/** With these, a cdylib is for a browser, a telephone or another language's package. */
const FOR_OTHERS =
  /\b(wasm-bindgen|wit-bindgen|web-sys|pyo3|napi|neon|jni|uniffi|rustler|magnus|tauri|ndk[\w-]*|android[\w-]*)\b/;

/** For a manifest that is not parsed yet. */
export const mayMakeLibrary = (text: string): boolean =>
  /^[ \t]*crate[-_]type\b[^\]]*"cdylib"/m.test(text) && !FOR_OTHERS.test(text);

/** Its file's name, as cargo makes it. */
export function libraryOf(manifest: Table): string | undefined {
  const library = tableOf(manifest.lib);
  const isShared = textsOf(library['crate-type'] ?? library.crate_type).includes('cdylib');
  const name = asText(library.name ?? at(manifest, 'package', 'name')).replaceAll('-', '_');
  const needs = JSON.stringify([manifest.dependencies, manifest.target]);
  return isShared && /^\w+$/.test(name) && !FOR_OTHERS.test(needs) ? `lib${name}.so` : undefined;
}

/** Below the distribution's folder of libraries. Some hosts look for a plugin under a name that cargo cannot give. */
export function placeOf(file: string): string {
  if (file.startsWith('libpam_')) return `security/${file.slice('lib'.length)}`;
  if (file.startsWith('libnss_')) return `${file}.2`;
  return file.startsWith('libgst') ? `gstreamer-1.0/${file}` : file;
}
