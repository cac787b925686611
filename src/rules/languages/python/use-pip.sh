# Where the release's pip is too old, a later one is among the downloads.

for wheel in "$STOCK/python/downloads/$PIP_FOLDER"/*.whl; do [ ! -f "$wheel" ] || export PYTHONPATH=$wheel; done
