* Ticker: keeps count of how long the system has been up. It is always there to be stopped in: it
* wakes about once a second, and prints nothing.

                mod     ticker_size,ticker_name,Prgrm+Objct,ReEnt,ticker_main,ticker_data

seconds         rmb     1
minutes         rmb     1
wakings         rmb     2
                rmb     100             ; the stack
ticker_data     equ     .

ticker_name     fcs     /Ticker/
                fcb     1

nap_ticks       fcb     60

ticker_main     clra
                clrb
                sta     seconds
                sta     minutes
                std     wakings
ticker_loop     bsr     nap
                bsr     count_second
                bra     ticker_loop

nap             clra
                ldb     nap_ticks,pcr
                tfr     d,x
                os9     F$Sleep
                rts

count_second    bsr     count_waking
                inc     seconds
                lda     seconds
                cmpa    #60
                blo     done@
                clr     seconds
                inc     minutes
done@           rts

count_waking    pshs    x
                ldx     wakings
                leax    1,x
                stx     wakings
                puls    x,pc

                emod
ticker_size     equ     *
                end
