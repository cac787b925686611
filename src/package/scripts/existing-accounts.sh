# shellcheck shell=sh
# Comes before a project's own script that creates an account which the package has just created. 9 says that it exists.
useradd() { command useradd "$@" || [ $? = 9 ]; }
groupadd() { command groupadd "$@" || [ $? = 9 ]; }
