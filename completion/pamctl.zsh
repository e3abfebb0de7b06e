#compdef pamctl
# zsh completion for pamctl. Commands and options come from its --help, so they are never out of date.

local program=$words[1] line action
local -a commands specs match mbegin mend
local services='_files -W /etc/pam.d'

if (( CURRENT == 2 )); then
    for line in ${(f)"$($program --help)"}; do
        [[ $line =~ '^  (-h,)?([a-z-]+)  +(.*)' ]] && commands+=("$match[2]:$match[3]")
    done
    _describe command commands
    return
fi

shift words
(( CURRENT-- ))
for line in ${(f)"$($program $words[1] --help 2>/dev/null)"}; do
    [[ $line =~ '^  (-.,)?(--[a-z-]+)( [A-Z][^ ]*)?( \.\.\.)? *(.*)' ]] || continue
    case $match[2]$match[3] in
        (*' DIR') action='_directories' ;;
        (*' FILE') action='_files' ;;
        (--service*) action=$services ;;
        (--user*) action='_users' ;;
        (--type*) action='(auth account password session)' ;;
        (*) action=' ' ;;
    esac
    specs+=("${match[4]:+*}${match[2]}[${match[5]//[][]/}]${match[3]:+:${match[3]# }:$action}")
done

case $words[1] in
    (run) specs+=("1:service:$services" '2:user:_users'
                  '*:operation:(authenticate setcred acct_mgmt open_session close_session chauthtok)') ;;
    (check) specs+=("*:service:$services") ;;
    (explain|prove|graph) specs+=("1:service:$services") ;;
    (diff) specs+=('*:policy:_files') ;;
esac
_arguments $specs
