#!/bin/sh
# Prints a Python that is new enough, preferring one that can make a virtual environment.
for modules in "sys, ensurepip" sys; do
  for python in ${PYTHON:-} python3 python3.13 python3.12 python3.11; do
    if "$python" -c "import $modules; sys.exit(sys.version_info < (3, 11))" 2>/dev/null; then
      exec echo "$python"
    fi
  done
done
echo "Fluebook needs Python 3.11 or newer. Install it, or name it in PYTHON." >&2
exit 1
