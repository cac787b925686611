/** The paths of an application's private Python environment. Its wheels' libraries are patched, and strip damages them. */
export const IN_ENVIRONMENT = /^usr\/lib\/[^/]+\/environment\/(bin\/|lib(64)?\/python3)/;

/** The paths of what an application brings from a language's registry. */
export const BUNDLED = new RegExp(`${IN_ENVIRONMENT.source}|^usr/lib/[^/]+/(.*/)?node_modules/`);
