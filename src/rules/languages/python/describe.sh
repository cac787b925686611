# Has a source archive's back end tell what it requires. resolve.py has left the archive, and what builds it.

export PIP_NO_INDEX=1 PIP_FIND_LINKS=$SEEDS/links PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_BREAK_SYSTEM_PACKAGES=1
sum=$(< "$SEEDS/sum")
python3 -m pip install --dry-run --ignore-installed --no-deps --report "$OUTPUT/$sum" "$SEEDS"/source/*
