use ExtUtils::MakeMaker;

WriteMakefile(
    NAME         => 'App::MplayerPerl',
    VERSION_FROM => 'lib/App/MplayerPerl.pm',
    ABSTRACT     => 'greet from a Perl distribution',
    LICENSE      => 'mit',
    EXE_FILES    => ['bin/mplayer-perl'],
    PREREQ_PM    => { 'Try::Tiny' => '0.20' },
);
