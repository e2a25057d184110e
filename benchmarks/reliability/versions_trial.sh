#!/usr/bin/env bash
# Install Nocturna afresh and use it: versions_trial.sh lowest|newest [PYTHON]
#
#   lowest   the lowest version of each package that pyproject.toml allows, on the oldest Python
#   newest   the newest packages, on the newest python3.N on PATH
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
oldest=$(sed -nE 's/^requires-python = ">=(.*)"/python\1/p' "$root/pyproject.toml")
newest_python() {
    for name in $(compgen -c python3. | grep -E '^python3\.[0-9]+$' | sort -urV); do
        if "$name" -c "" 2>/dev/null; then echo "$name" && return; fi
    done
}
case ${1:-} in
    lowest) python=${2:-$oldest} resolution=lowest-direct ;;
    newest) python=${2:-$(newest_python)} resolution=highest ;;
    *) echo "usage: $0 lowest|newest [PYTHON]" >&2 && exit 2 ;;
esac

work=$(mktemp -d)
echo "== The $1 versions on $("$python" -V), in $work"
"$python" -m venv "$work/venv"
cd "$work"
PATH=$work/venv/bin:$PATH
unset PYTHONDONTWRITEBYTECODE
pip install --quiet uv # pip cannot choose the lowest versions
uv pip install --quiet --python venv/bin/python --only-binary :all: --resolution $resolution \
    --requirement "$root/pyproject.toml" --extra cluster
uv pip install --quiet --python venv/bin/python --no-deps "$root"
uv pip freeze --quiet --python venv/bin/python >versions.txt
PYTHONPATH=$root/tests python "$root/benchmarks/reliability/first_use.py"
rm -r venv
echo "== The $1 versions work. They are listed in $work/versions.txt"
