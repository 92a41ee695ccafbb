* A plain program, for no operating system: it fills a table with Fibonacci numbers.
*
*     draig run fibonacci.asm

Count           equ     24

                org     $4000

start           lds     #stack_top
                ldx     #table
                ldd     #1
                std     ,x++
                std     ,x++
next            bsr     extend
                cmpx    #table+2*Count
                blo     next
done            bra     done

* Stores at X the sum of the two numbers before it, and steps X.
extend          ldd     -4,x
                addd    -2,x
                std     ,x++
                rts

table           rmd     Count
                rmb     32
stack_top

                end     start
