* Start: the first process. It starts the ticker, and then a shell whenever there is none.

                mod     start_size,start_name,Prgrm+Objct,ReEnt,start_main,start_data

shell_id        rmb     1
                rmb     100             ; the stack
start_data      equ     .

start_name      fcs     /Start/
                fcb     1

greeting        fcc     "Draig's built-in system. Type help for a list of commands.",C$CR,0
ticker_command  fcc     "ticker",C$CR
shell_command   fcc     "shell",C$CR

start_main      leax    start_signal,pcr
                os9     F$Icpt
                leax    greeting,pcr
                lbsr    print_text
                leax    ticker_command,pcr
                bsr     spawn
new_shell       leax    shell_command,pcr
                bsr     spawn
                bcc     keep@
                ldx     #60             ; perhaps there will be memory for it later
                os9     F$Sleep
                bra     new_shell
keep@           sta     shell_id
wait@           os9     F$Wait
                cmpa    shell_id
                bne     wait@
                bra     new_shell

* Starts the program named at X with no parameters, and returns its ID in A.
spawn           pshs    u
                leau    shell_command+5,pcr
                ldy     #1
                ldd     #(Prgrm+Objct)*256
                os9     F$Fork
                puls    u,pc

start_signal    rti

                use     print.asm

                emod
start_size      equ     *
                end
