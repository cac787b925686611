# Perl and Python seed their hash tables at random, and install scripts write files in the tables' order.
export PERL_HASH_SEED=0 PERL_PERTURB_KEYS=0 PYTHONHASHSEED=0
