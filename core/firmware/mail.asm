* How the shell gets command lines from the debugger.
SS.Mail         equ     $F0             ; I$GetStt: take one, if there is one
S$Mail          equ     $F0             ; the signal that says there is
MailLineSize    equ     128             ; the longest, with its carriage return
