* An OS-9 module that reads a line and writes it back.

        mod     size,name,Prgrm+Objct,ReEnt,start,data_size
line    rmb     80
        rmb     200
data_size equ   .

name    fcs     /Greeter/
start   leax    line,u
        ldy     #80
        clra
        os9     I$ReadLn
        inca
        os9     I$WritLn
        clrb
        os9     F$Exit
        emod
size    equ     *
        end
