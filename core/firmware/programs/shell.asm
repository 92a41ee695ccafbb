* Shell: reads a line, and runs the module that it names with the rest as parameters.

                use     ../mail.asm

                mod     shell_size,shell_name,Prgrm+Objct,ReEnt,shell_main,shell_data

last_signal     rmb     1
child_id        rmb     1               ; of the program in the foreground
in_background   rmb     1               ; the line ended with &
command_line    rmb     MailLineSize
                rmb     100             ; the stack
shell_data      equ     .

shell_name      fcs     /Shell/
                fcb     1

prompt_text     fcn     "$ "
error_text      fcn     "Error "
unknown_text    fcc     "No such program. Type help for a list.",C$CR,0
help_text       fcc     "primes [N]     the primes up to N, by a sieve",C$CR
                fcc     "hanoi [N]      the Towers of Hanoi, by recursion",C$CR
                fcc     "sort WORD      a word's letters in order",C$CR
                fcc     "echo TEXT      the text",C$CR
                fcc     "spin           counts for ever; Break or Ctrl-C stops it",C$CR
                fcc     "NAME ... &     a program in the background",C$CR
                fcc     "kill ID        ends a process",C$CR
                fcc     "wait           waits for one to end",C$CR
                fcc     "exit           ends this shell",C$CR,0

shell_main      leax    shell_signal,pcr
                os9     F$Icpt
shell_loop      leax    prompt_text,pcr
                lbsr    print_text
                bsr     read_command
                bcs     report@
                bsr     run_command
                bcc     shell_loop
report@         lbsr    report_error
                bra     shell_loop

shell_signal    stb     last_signal
                rti

* Gets a line from the debugger or the keyboard, and points X at it.
read_command    leax    command_line,u
                ldd     #SS.Mail        ; on path 0
                os9     I$GetStt
                bcc     done@
                ldy     #MailLineSize
                os9     I$ReadLn
                bcc     done@
                cmpb    #E$BPNum
                lbeq    leave           ; it has no input, and never will
                bra     read_command    ; a signal, or the end-of-input key
done@           rts

run_command     lbsr    skip_spaces
                cmpa    #C$CR
                beq     done@
                leay    own_commands,pcr
loop@           bsr     match_word
                bcs     next@
                jmp     ,y
next@           leay    3,y
                tst     ,y
                bne     loop@
                bra     run_program
done@           rts

* Compares the word at X with the one at Y, and moves Y past that. If they match, in either case,
* it moves X too; if not, it sets the carry.
match_word      pshs    x
                clrb                    ; the differences
loop@           lda     ,y+
                beq     end@
                eora    ,x+
                anda    #^$20
                beq     loop@
                incb
                bra     loop@
end@            tstb
                bne     no@
                lda     ,x
                cmpa    #C$SPAC
                bhi     no@
                clrb
                puls    d,pc
no@             comb
                puls    x,pc

* The parameters are what follows the name, up to and with the carriage return.
run_program     pshs    x,u
                bsr     find_ampersand
                ldx     ,s
name@           lda     ,x+
                cmpa    #C$SPAC
                bhi     name@
                leax    -1,x
                lbsr    skip_spaces
                leau    ,x
                ldy     #0
count@          leay    1,y
                lda     ,x+
                cmpa    #C$CR
                bne     count@
                ldx     ,s
                clr     last_signal
                ldd     #0
                os9     F$Fork
                puls    x,u
                bcs     done@
                sta     child_id
                tst     in_background
                beq     await_child
                lda     #'&
                lbsr    print_character
                clra
                ldb     child_id
                lbsr    print_number
                lbsr    print_line_end
                clrb
done@           rts

* Notes an & at the end of the line at X, and takes it off.
find_ampersand  clr     in_background
end@            lda     ,x+
                cmpa    #C$CR
                bne     end@
                leax    -1,x
back@           lda     ,-x
                cmpa    #C$SPAC
                beq     back@
                cmpa    #'&
                bne     done@
                inc     in_background
                lda     #C$CR
                sta     ,x
done@           rts

* Waits for the child, and fails with its status unless that is 0. The keyboard's signals come here
* unless the child has been reading, so they are passed on.
await_child     ldb     last_signal
                beq     wait@
                clr     last_signal
                cmpb    #S$Mail
                beq     done@           ; the debugger has another command: leave this one running
                lda     child_id
                os9     F$Send
wait@           os9     F$Wait
                bcs     done@
                cmpa    child_id
                bne     await_child
child_status    clra
                pshs    b
                cmpa    ,s+             ; sets the carry unless B is 0
done@           rts

report_error    leax    unknown_text,pcr
                cmpb    #E$MNF
                lbeq    print_text
                leax    error_text,pcr
                lbsr    print_text
                clra
                lbsr    print_number
                lbra    print_line_end

own_commands    fcn     "help"
                lbra    show_help
                fcn     "kill"
                lbra    kill_process
                fcn     "wait"
                lbra    await_any
                fcn     "exit"
                lbra    leave
                fcb     0

show_help       leax    help_text,pcr
                lbsr    print_text
                clrb
                rts

kill_process    ldb     #E$IPrcID
                lbsr    parse_number
                bcs     done@
                tfr     b,a
                ldb     #S$Kill
                os9     F$Send
done@           rts

await_any       os9     F$Wait
                bcs     done@
                tsta                    ; 0 if a signal came first
                bne     child_status
done@           rts

leave           clrb
                os9     F$Exit

                use     print.asm
                use     parse.asm

                emod
shell_size      equ     *
                end
