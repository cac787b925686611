require 'thor'

class MplayerRuby < Thor
  desc 'greet', 'Says hello'
  def greet
    say 'Hello from mplayer'
  end
  default_command :greet
end
