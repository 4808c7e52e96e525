# Bash completion for abound.

_abound() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} command="" each
  local words="" pattern='*.ab' run_flags="--json --sparse --engine --threads"
  for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $each in run | repl | check | compile | emit) command=$each && break ;; esac
  done

  COMPREPLY=()
  case $before in
    -e | --eval | --threads | --degree) return ;;
    --engine) words="auto interp jit" pattern="" ;;
    --method) words="fast tight lagrange derivatives" pattern="" ;;
    --cpu) words="native x86-64 x86-64-v2 x86-64-v3 x86-64-v4" pattern="" ;;
    -o | --output) pattern='*.*o' ;;
    *)
      case $command,$word in
        ,-*) words="--help --version --eval $run_flags" ;;
        run,-*) words="--help --eval $run_flags" ;;
        repl,*) words="--help $run_flags" pattern="" ;;
        check,-*) words="--help --eval" ;;
        compile,-*) words="--help --eval --output --cpu" ;;
        emit,-*) words="--help --eval --degree --method --cpu" ;;
        check,*) pattern='*.ab*' ;;
        emit,*) [[ $before == emit ]] && words="ast ir lowered llvm asm" pattern="" || pattern='*.ab*' ;;
        ,*) words="run repl check compile emit" ;;
      esac
      ;;
  esac

  mapfile -t COMPREPLY < <(
    compgen -W "$words" -- "$word"
    [[ -z $pattern ]] || compgen -o plusdirs -f -X "!$pattern" -- "$word"
  )
}

complete -o filenames -F _abound abound
