# bash completion for pamctl. Commands and options come from its --help, so they are never out of date.

_pamctl_services() {
    local path
    for path in "${1:-/etc/pam.d}"/*; do
        [[ -f $path ]] && printf '%s\n' "${path##*/}"
    done
}

# Adds the lines of standard input that start with $1. Names of files are never expanded as words.
_pamctl_offer() {
    local candidate
    while IFS= read -r candidate; do
        [[ $candidate == "$1"* ]] && printf -v "COMPREPLY[${#COMPREPLY[@]}]" %q "$candidate"
    done
}

_pamctl() {
    local program=$1 current=$2 command=${COMP_WORDS[1]} help index word value='' position=0 confdir=''
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _pamctl_offer "$current" < <("$program" --help | sed -nE 's/^  (-h,)?([a-z-]+)  .*/\2/p')
        return
    fi

    help=$("$program" "$command" --help 2>/dev/null)
    for ((index = 2; index < COMP_CWORD; index++)); do
        word=${COMP_WORDS[index]}
        if [[ $word == = ]]; then
            continue
        elif [[ $value ]]; then
            [[ $value == --confdir* ]] && confdir=$word
            value=''
        elif [[ $word == -* ]]; then
            [[ $help =~ [\ ,]("$word"\ [A-Z]+) ]] && value=${BASH_REMATCH[1]}
        else
            position=$((position + 1))
        fi
    done

    case $value in
    *\ DIR) compopt -o dirnames 2>/dev/null ;;
    --service*) _pamctl_offer "$current" < <(_pamctl_services) ;;
    --user*) _pamctl_offer "$current" < <(compgen -u) ;;
    --type*) _pamctl_offer "$current" < <(printf '%s\n' auth account password session) ;;
    *\ FILE) compopt -o default 2>/dev/null ;;
    '') _pamctl_arguments ;;
    esac
}

# Reads the variables of _pamctl.
_pamctl_arguments() {
    if [[ $current == -* ]]; then
        _pamctl_offer "$current" < <(sed -nE 's/^  (-.,)?(--[a-z-]+).*/\2/p' <<<"$help")
        return
    fi
    case $command:$position in
    run:0 | explain:0 | prove:0 | graph:0 | check:*) _pamctl_offer "$current" < <(_pamctl_services "$confdir") ;;
    run:1) _pamctl_offer "$current" < <(compgen -u) ;;
    run:*)
        _pamctl_offer "$current" < <(printf '%s\n' authenticate setcred acct_mgmt open_session close_session chauthtok)
        ;;
    diff:*) compopt -o default 2>/dev/null ;;
    esac
}

complete -F _pamctl pamctl
