* An OS-9 module that greets you three times.
*
*     draig run hello.asm
*
* assembles it, starts it on the built-in system, and stops at `start`.

                mod     module_size,name,Prgrm+Objct,ReEnt,start,data_size

* Each process that runs the module gets these, at U.
count           rmb     1
                rmb     200             ; the stack
data_size       equ     .

name            fcs     /Hello/
times           fcb     3
message         fcc     /Hello from the 6809/
                fcb     C$CR
message_size    equ     *-message

start           lda     times,pcr
                sta     count,u
again           bsr     greet
                bcs     exit            ; with the error in B
                dec     count,u
                bne     again
                clrb
exit            os9     F$Exit

greet           leax    message,pcr
                ldy     #message_size
                lda     #1              ; standard output
                os9     I$WritLn
                rts

                emod
module_size     equ     *
                end
