* Spin: counts for ever and never calls the system, so only the tick can take the CPU from it.

                mod     spin_size,spin_name,Prgrm+Objct,ReEnt,spin_main,spin_data

laps            rmb     2               ; how often X has wrapped round
                rmb     100             ; the stack
spin_data       equ     .

spin_name       fcs     /Spin/
                fcb     1

spin_main       ldx     #0
                stx     laps
spin_loop       leax    1,x
                bne     spin_loop
                ldd     laps
                addd    #1
                std     laps
                bra     spin_loop

                emod
spin_size       equ     *
                end
