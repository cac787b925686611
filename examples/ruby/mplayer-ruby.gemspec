Gem::Specification.new do |spec|
  spec.name = 'mplayer-ruby'
  spec.version = '1.0.0'
  spec.summary = 'greet from a gem'
  spec.authors = ['The authors of mplayer']
  spec.license = 'MIT'
  spec.files = Dir['lib/**/*.rb']
  spec.bindir = 'exe'
  spec.executables = ['mplayer-ruby']
  spec.add_dependency 'thor', '~> 1.0'
end
