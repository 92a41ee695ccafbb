        org     $4000
start   lda     #$3C            turn the sound on
        sta     $FF23
loop    eora    #$FC
        sta     $FF20
        ldb     #177
wait    decb
        bne     wait
        bra     loop
        end     start
