# pytest runs unittest's tests too.
(use_installed; python3 -m pytest -p no:cacheprovider)
