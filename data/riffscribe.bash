# shellcheck shell=bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Completion for riffscribe. The options come from the program's own help.

_riffscribe() {
  local word=${COMP_WORDS[COMP_CWORD]} program=${COMP_WORDS[0]} choices=
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --tuning)
      choices='auto standard drop-d half-step-down whole-step-down c-standard drop-c-sharp drop-c
        drop-b drop-a-sharp drop-a dadgad open-g open-d seven-string eight-string
        bass five-string-bass ukulele'
      ;;
    --format) choices='csv json mid musicxml gp5 txt png svg pdf wav' ;;
    --meter) choices='2/4 3/4 4/4 5/4 6/8 7/8 12/8' ;;
    --grid) choices='auto 4 8 8t 16 16t 32' ;;
    --staves) choices='both tab score chart' ;;
    --speed) choices='50 75 90 100 110 125 150' ;;
    --paper) choices='a4 letter' ;;
    *)
      if [ "$COMP_CWORD" -eq 1 ]; then
        choices='transcribe record export analyse learn tune devices --demo --help --version'
      elif [[ $word == -* ]]; then
        choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -oE -- '--[a-z-]+')
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _riffscribe riffscribe
