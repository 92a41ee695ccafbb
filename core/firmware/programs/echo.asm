* Echo TEXT: prints its parameters. A program starts with X at them, and their size in D.

                mod     echo_size,echo_name,Prgrm+Objct,ReEnt,echo_main,100

echo_name       fcs     /Echo/
                fcb     1

echo_main       tfr     d,y
                lda     #1              ; standard output
                os9     I$WritLn
                bcs     echo_exit       ; with the error in B
                clrb
echo_exit       os9     F$Exit

                emod
echo_size       equ     *
                end
