# Checks a gemspec against the installed gems and its lock file, builds it with RubyGems, and lays it out for a package.
require 'fileutils'
require 'rubygems/installer'
require 'rubygems/package'

file, top, stage, root, bindir, remarks, *options = ARGV
ARGV.clear
$stdout.sync = true
spec = Gem::Specification.load(file) or abort "error: #{file} gives no specification"
unless spec.required_ruby_version.satisfied_by?(Gem.ruby_version)
  abort "error: the project requires Ruby #{spec.required_ruby_version}, and this is #{RUBY_VERSION}"
end

def versions_of(name)
  Gem::Specification.find_all_by_name(name).sort_by(&:version).reverse
end

# The comparisons of a requirement, with ~> and = as the two that each stands for.
def bounds_of(requirement)
  requirement.requirements.flat_map do |sign, version|
    next [['>=', version], ['<', version.bump]] if sign == '~>'
    sign == '=' ? [['>=', version], ['<=', version]] : [[sign, version]]
  end
end

lacking = []
said = []
spec.runtime_dependencies.each do |dependency|
  name, requirement = dependency.name, dependency.requirement
  found = versions_of(name).map(&:version)
  next if found.any? { |version| requirement.satisfied_by?(version) }
  lower = Gem::Requirement.new(bounds_of(requirement).reject { |sign, _| sign.start_with?('<') }.map { |pair| pair.join(' ') })
  if found.empty?
    lacking << "gem(#{name})"
  elsif !lower.satisfied_by?(found.first)
    lacking << "gem(#{name}) #{requirement} (it has #{found.first})"
  else
    # An upper bound mostly says only what its author has tried, and RubyGems would refuse to load the gem.
    said << "#{top}#{file} requires #{name} #{requirement}, but the distribution has #{found.first}, so the package goes without the upper bound, and may not work"
    spec.dependencies[spec.dependencies.index(dependency)] = Gem::Dependency.new(name, lower)
  end
end
abort "error: the build lacks #{lacking.join(', ')}" unless lacking.empty?
File.write(remarks, said.map { |line| "#{line}\n" }.join)

File.open(ENV['NEEDS'], 'w') do |needs|
  needs.puts "#{top}#{file}\tcommand(ruby)", "#{top}#{file}\tcommand(gem)"
  spec.runtime_dependencies.each do |dependency|
    bounds = bounds_of(dependency.requirement).reject { |_, version| version.prerelease? || version.segments.all?(&:zero?) }
    needs.puts "#{top}#{file}\tgem(#{dependency.name})\t#{bounds.select { |sign, _| %w[>= <].include?(sign) }.join(' ')}"
  end
end

if File.exist?('Gemfile.lock')
  text = File.read('Gemfile.lock').scrub.delete("\r")
  abort "error: Gemfile.lock is no lock file of Bundler's" if text !~ /^DEPENDENCIES$/ || text =~ /^<<<<<<< /
  # A gem from git or from a folder is not the release of its number.
  locked = text.split(/^(?=[A-Z])/).flat_map do |section|
    section.scan(/^ {4}(\S+) \(([^-)]+)/).map { |name, version| [name, section.start_with?('GEM') ? version : "#{version} from #{section[/\w+/].downcase}"] }
  end.to_h
  used = {}
  queue = spec.runtime_dependencies.dup
  while (dependency = queue.shift)
    all = versions_of(dependency.name)
    next if used[dependency.name] || all.empty? || dependency.name == 'bundler'
    used[dependency.name] = all.find { |one| dependency.requirement.satisfied_by?(one.version) } || all.first
    queue += used[dependency.name].runtime_dependencies
  end
  # The distribution's gems may need some that the released ones do not.
  direct = spec.runtime_dependencies.map(&:name)
  other = used.reject { |name, one| locked[name] ? locked[name] == one.version.to_s : !direct.include?(name) }
  File.write(ENV['UNLOCKED'], other.map { |name, one| "#{name} #{locked[name] || 'unlocked'} (it has #{one.version})\n" }.join)
end

# Only the developers use these.
commands = spec.executables.map { |name| File.join(spec.bindir, name) }
chores, files = spec.files.partition do |path|
  path =~ %r{\A(\.|(tests?|spec|benchmarks?|scripts?|debian)/|bin/(setup|console)\z|(Gemfile|Rakefile)[^/]*\z)} &&
    !(commands + spec.extensions).include?(path) && spec.require_paths.none? { |folder| path.start_with?("#{folder}/") }
end
puts "mplayer: left out of the gem: #{chores.map { |path| path[%r{\A[^/]+/?}] }.uniq.join(' ')}" unless chores.empty?
spec.files = files.select { |path| File.file?(path) }
spec.test_files = []
spec.extra_rdoc_files &= spec.files
spec.signing_key = nil
spec.cert_chain = []
abort "error: #{file} lists no files" if spec.files.empty?

FileUtils.mkdir_p([stage, root + bindir])
archive = File.join(stage, spec.file_name)
Gem::Package.new(archive).tap { |package| package.spec = spec }.build(true)
Gem.configuration[:custom_shebang] = File.join(bindir, 'ruby')
Gem.configuration.verbose = 1 unless spec.extensions.empty?
settings = { install_dir: stage, bin_dir: root + bindir, wrappers: true, ignore_dependencies: true, build_args: options }
built = Gem::Installer.at(archive, settings).install

# Of the system's folders, one without Ruby's version outlasts an upgrade, and so suits a gem that is not compiled.
folders = Gem.default_path.grep(%r{\A/usr/(?!local/)})
folder = folders.select { |path| path.include?(RbConfig::CONFIG['ruby_version']) != spec.extensions.empty? }.last || folders.last
placed = Gem::Specification.new(built.name, built.version)
placed.loaded_from = File.join(folder, 'specifications', built.spec_name)

def copy(from, to)
  FileUtils.mkdir_p(File.dirname(to))
  FileUtils.cp(from, to, preserve: true)
end

sources = spec.extensions.map { |path| "#{path[%r{\A[^/]+}]}/" } - spec.require_paths.map { |path| "#{path}/" }
home = File.join(root, folder, 'gems', built.full_name)
spec.files.each do |path|
  is_source = path.start_with?(*sources) && (!path.end_with?('.rb') || spec.extensions.include?(path))
  copy(File.join(built.full_gem_path, path), File.join(home, path)) unless is_source
end
copy(built.loaded_from, root + placed.loaded_from)
Dir.glob('**/*', base: built.extension_dir).each do |path|
  made = File.join(built.extension_dir, path)
  next if File.directory?(made) || path =~ /\.(out|log)\z/
  copy(made, File.join(root, placed.extension_dir, path))
  # Some gems load their extension from beside their code.
  beside = File.join(home, spec.raw_require_paths.first, path)
  next unless path.end_with?('.so') && !File.exist?(beside) && File.directory?(File.dirname(beside))
  File.symlink(File.join(placed.extension_dir, path), beside)
end
