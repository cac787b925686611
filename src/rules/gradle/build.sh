# prelude.sh has run, and the repository has all that the rehearsal asked for.

run_gradle --offline "${OPTIONS[@]}" mplayerModules
install_java
