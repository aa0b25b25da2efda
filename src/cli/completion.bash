# Bash completion for l1qp. It asks the command for its commands, flags and keywords, so it cannot fall behind.
_l1qp() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  if ((COMP_CWORD == 1)); then
    choices="$("$1" --help | sed -n 's/^  l1qp \([a-z]*\).*/\1/p') --help --version"
  elif [[ $word == -* ]]; then
    choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p')
  else
    case ${COMP_WORDS[COMP_CWORD - 1]} in
      --mode) choices="qp l1 l1-bounded" ;;
      --method) choices="penalty two-phase-dense two-phase-sparse" ;;
      --measure) choices="sum squares count" ;;
      --qplib-triangle) choices="once symmetric" ;;
      --side) choices="lower upper" ;;
      --start) choices="auto interior cold" ;;
      --precision) choices="double single" ;;
      --preconditioner) choices="auto exact identity band reference-identity reference-band" ;;
      --format) choices="mps lp qplib json" ;;
      --preset) choices="qpa l1qp" ;;
      --set)
        choices=$("$1" options --reference | sed -n 's/^| `\([a-zA-Z0-9-]*\)`.*/\1=/p')
        compopt -o nospace 2>/dev/null
        ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _l1qp l1qp
