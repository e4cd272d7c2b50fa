# shellcheck shell=bash
# Sourced by the scripts that run sanitized programs.

export UBSAN_OPTIONS=print_stacktrace=1 TSAN_OPTIONS=halt_on_error=1
# shellcheck disable=SC2089,SC2090 # The sanitizer itself reads the quotes.
export LSAN_OPTIONS="suppressions='$PWD/scripts/lib/leaks.txt':print_suppressions=0"

# sanitized COMMAND...: the sanitizers' memory maps clash with the address randomization of newer kernels.
sanitized() {
  if setarch --addr-no-randomize true 2>/dev/null; then
    setarch --addr-no-randomize "$@"
  else
    "$@"
  fi
}
