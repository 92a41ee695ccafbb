* An OS-9 module that writes its arguments, and exits with status 7.
        mod     eom,name,Prgrm+Objct,ReEnt,start,size
length  rmb     2
        rmb     200
size    equ     .

name    fcs     /Greet/
start   std     <length
        bsr     write
        ldb     #7
        os9     F$Exit

write   ldy     <length
        lda     #1
        os9     I$WritLn
        rts

        emod
eom     equ     *
