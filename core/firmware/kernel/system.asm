* The system's modules, in the order in which they lie from KernelBase.

                mod     kernel_size,kernel_name,Systm+Objct,ReEnt,boot,0
kernel_name     fcs     /Kernel/
                fcb     1
                use     boot.asm
                use     hardware.asm    ; the machine's own
                use     calls.asm
                use     scheduler.asm
                use     clock.asm
                use     process.asm
                use     signal.asm
                use     memory.asm
                use     module.asm
                use     link.asm
                use     report.asm
                use     path.asm
                use     terminal.asm
                use     mailbox.asm
                emod
kernel_size     equ     *

* The driver of the screen and the keyboard.
ConsoleBase     equ     KernelBase+kernel_size
                mod     console_size,console_name,Drivr+Objct,ReEnt,console_entries,0
                fcb     UPDAT.
console_name    fcs     /Console/
                fcb     1
                use     console.asm
                use     keyboard.asm    ; the machine's own
                emod
console_size    equ     *
Driver          equ     ConsoleBase+console_entries

* The console's device descriptor. The kernel is its file manager.
TermBase        equ     ConsoleBase+console_size
                mod     term_size,term_name,Devic+Objct,ReEnt,term_manager,term_driver
                fcb     UPDAT.
                fcb     $FF             ; the port
                fdb     Keyboard
                fcb     term_name-term_options
term_options    fcb     0,0,1,0         ; a character device, both cases, rub out with spaces
                fcb     1,1,0,0,Rows    ; echo, line feeds, no padding, no pause, page length
                fcb     Backspace,$18,C$CR,$1B  ; rub out, cancel, end of line, end of input
                fcb     0,0,0           ; no keys to reprint, repeat or pause
                fcb     $03,$05         ; interrupt, abort
                fcb     Backspace,$07   ; what rubs out, and what a full line echoes
term_name       fcs     /Term/
term_manager    fcs     /Kernel/
term_driver     fcs     /Console/
                emod
term_size       equ     *

* The configuration: the sizes of the tables, and the first process.
InitBase        equ     TermBase+term_size
                mod     init_size,init_name,Systm,ReEnt
                fcb     0,0,0           ; no limit on memory
                fcb     1,1             ; entries in the polling and device tables
                fdb     first_program,0,standard_path,0
                zmb     10
init_name       fcs     /Init/
first_program   fcs     /Start/
standard_path   fcs     "/Term"
                emod
init_size       equ     *

                ifgt    InitBase+init_size-KernelLimit
                error   the system's modules do not fit
                endc

                use     gates.asm       ; the machine's own
