* Multiplies D by ten.
        org     $4000

start   lds     #$8000
        ldd     #123
        bsr     times10
done    bra     done

times10 aslb                    ; times 2
        rola
        pshs    d
        aslb                    ; times 8
        rola
        aslb
        rola
        addd    ,s++
        rts

        end     start
