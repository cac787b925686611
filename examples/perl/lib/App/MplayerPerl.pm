package App::MplayerPerl;
use strict;
use warnings;
use Try::Tiny;

our $VERSION = '1.0';

sub greeting { return try { 'Hello from mplayer' } }

1;
