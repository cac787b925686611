/**
 * rpm refuses an upgrade in which a folder becomes anything else, or a link becomes a folder. Only %pretrans runs before it
 * looks, and that must be Lua, since a new system has no shell yet.
 */
import { toBytes, type Bytes } from '../../../../layers/tree/entry.ts';
import { command } from '../../../package/arrange.ts';
import type { Node, Tree } from '../../../package/tree.ts';
import { escaped } from './scriptlets.ts';

/**
 * `files` lists the new version's paths, and `query` is a command that lists the installed one's. A link that an
 * administrator has made stays. Of a folder, configuration and what no package has are set aside, as in Fedora's guidelines.
 * It is part of a query's format, so it does without brackets, braces, backslashes and percent signs.
 */
const LUA = `
local newline, former = string.char(10), nil
local function kind(path) return (posix.stat(path, "type")) end
local function formerly(path)
  if not former then
    local pipe = kind("/usr/bin/rpm") and io.popen(query)
    former = newline .. (pipe and pipe:read("*a") or "")
    if pipe then pipe:close() end
  end
  local _, last = former:find(newline .. path .. string.char(9), 1, true)
  local mode, flags = former:match("^(.).- (.-)" .. newline, (last or #former) + 1)
  return flags and not flags:find("c") and not flags:find("g") and mode
end
local function clear(path)
  if kind(path) == "directory" then
    for _, name in ipairs(posix.dir(path)) do
      if name ~= "." and name ~= ".." then clear(path .. "/" .. name) end
    end
  end
  if formerly(path) or path:find("/__pycache__") then os.remove(path) end
end
for path, mode in files:gmatch("(.-)" .. string.char(9) .. "(.).-" .. newline) do
  if mode == "d" and kind(path) == "link" and formerly(path) == "l" then
    os.remove(path)
  elseif mode ~= "d" and kind(path) == "directory" and formerly(path) == "d" then
    clear(path)
    if kind(path) then
      posix.putenv("MPLAYER_FOLDER=" .. path)
      os.execute('mv -T --backup=numbered "$MPLAYER_FOLDER" "$MPLAYER_FOLDER.rpmmoved"')
      print("warning: " .. path .. " saved as " .. path .. ".rpmmoved")
    end
  end
end
`;

const LISTING = String.raw`[%{FILENAMES}\t%{FILEMODES:perms} %{FILEFLAGS:fflags}\n]`;

/** Text that a query's format leaves as it is. */
const verbatim = (text: Bytes): Bytes => text.replace(/[\\%[\]{}]/g, '\\$&');

/** A package of plain files in the system's folders has nothing that could have been of another kind. */
const mayHaveChanged = (tree: Tree, { path }: Node): boolean =>
  !/^usr\/share\/(licenses|doc|man)(\/|$)/.test(path) &&
  !tree.system.at(tree.landing(path)) &&
  tree.resolve(path)?.node.type === 'directory';

/**
 * The section for one package, which has `nodes`. `names` are all of the project's. With -q, rpm fills the list of files in
 * as it runs the script. rpmbuild checks the syntax before that, so a comment hides the format until its `\n` is expanded.
 */
export function roomMaking(tree: Tree, name: string, nodes: Node[], names: string[]): Bytes {
  if (!nodes.some((node) => mayHaveChanged(tree, node))) return '';
  let fence = '=';
  while (nodes.some(({ path }) => path.includes(`]${fence}]`))) fence += '=';
  const [open, close] = [verbatim(`[${fence}[`), verbatim(`]${fence}]`)];
  const query = command('rpm', '--query', '--nosignature', '--queryformat', LISTING, ...names.map(toBytes)).trimEnd();
  const body = `local files, query --\\n= ${open}${LISTING}${close}, ${open}${verbatim(query)} ${close}${LUA}`;
  return `%pretrans -n ${toBytes(name)} -q -p <lua>\n${escaped(body)}`;
}
