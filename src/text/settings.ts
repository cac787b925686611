/** Matches `name = "value"` as Python, TOML, JSON and the shell write it. */
export function quotedSetting(name: string): RegExp {
  return new RegExp(`(?:^|[\\s(,{])"?${name}"? ?[:=] ?(?:"([^"\\n]+)"|'([^'\\n]+)')`);
}

/** How most languages' manifests describe a project. */
export const MANIFEST_SETTINGS = {
  name: quotedSetting('name'),
  version: quotedSetting('version'),
  summary: quotedSetting('description'),
  license: quotedSetting('license'),
  homepage: quotedSetting('(?:[Hh]ome-?page|url|[Rr]epository)'),
};
