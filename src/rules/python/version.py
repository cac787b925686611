# Spells a Python version so that a package manager sorts it as PEP 440 does: 1.0.dev1, 1.0a1, 1.0rc1, 1.0, 1.0.post1.
# It runs on every Python from 3.4.

import re

VERSION = re.compile(
    r'v?(?:(\d+)!)?(\d+(?:\.\d+)*)(?:[-_.]?(alpha|a|beta|b|preview|pre|rc|c)[-_.]?(\d*))?'
    r'(?:[-_.]?post[-_.]?(\d*))?(?:[-_.]?dev[-_.]?(\d*))?(\+[a-z0-9._-]+)?$')
STAGES = {'alpha': 'a', 'a': 'a', 'beta': 'b', 'b': 'b'}

# Returns the epoch and the version. `pre`, `post` and `dev` are what the manager needs in front of each part's number,
# with the stage's letters for the {} of `pre`. A version that is not of PEP 440 stays as it is.
def spell(version, pre, post, dev):
    match = VERSION.match(version.strip().lower())
    if not match:
        return '', version
    epoch, text, stage, number, later, early, local = match.groups()
    for lead, digits in (stage and pre.format(STAGES.get(stage, 'rc')), number), (post, later), (dev, early):
        if digits is not None:
            text += lead + (digits or '0')
    return epoch or '', text + re.sub(r'[-_]', '.', local or '')
