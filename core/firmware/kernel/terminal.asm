* Reading and writing the console. In each call X is the caller's buffer and Y its size, and Y comes
* back as the number of bytes moved. In here X walks the buffer, and Y is the caller's DAT image.

* At each tick: queues a new key and wakes the readers, or sends the key's signal.
poll_keyboard   jsr     Driver+D$READ
                tsta
                beq     done@
                ldb     #S$Intrpt
                cmpa    ConsolePath+PD.INT
                beq     signal@
                ldb     #S$Abort
                cmpa    ConsolePath+PD.QUT
                beq     signal@
                ldx     #key_buffer
                ldb     key_tail
                sta     b,x
                incb
                andb    #KeyBufferSize-1
                cmpb    key_head
                beq     done@           ; full
                stb     key_tail
                ldx     D.SProcQ
                beq     done@
loop@           ldu     P$Queue,x
                tst     wants_key,x
                beq     next@
                lbsr    wake
next@           leax    ,u
                bne     loop@
done@           rts
signal@         lda     last_reader
                os9     F$Send
                rts

* Returns the next key in A, sleeping until there is one. Fails if a signal comes. Keeps X, Y and U.
take_key        pshs    x
                ldx     D.Proc
                lda     P$ID,x
                sta     last_reader
loop@           lbsr    check_signal
                bcc     look@
                cmpb    #S$Wake
                bne     fail@
                clr     P$Signal,x
look@           ldb     key_head
                cmpb    key_tail
                bne     take@
                inc     wants_key,x
                lbsr    fall_asleep
                bra     loop@
take@           ldx     #key_buffer
                lda     b,x
                incb
                andb    #KeyBufferSize-1
                stb     key_head
                clrb
                puls    x,pc
fail@           coma
                puls    x,pc

* These show character A, and keep every register. This one does so only if echo is on,
echo_key        tst     ConsolePath+PD.EKO
                bne     show_in_line
                rts

* this one adds a line feed to a carriage return,
show_in_line    cmpa    #C$CR
                bne     show
                tst     ConsolePath+PD.ALF
                beq     show
                bsr     show
                lda     #C$LF
                bsr     show
                lda     #C$CR
                rts

* and this one lets ticks in, since scrolling takes about as long as one.
show            pshs    cc,d,x,y,u
                andcc   #^IntMasks
                jsr     Driver+D$WRIT
                puls    cc,d,x,y,u,pc

* Sets up X and Y for a transfer by process X.
begin_transfer  leay    P$DATImg,x
                ldx     R$X,u
                rts

* Returns the number of bytes moved so far in D, and compares it with the size of the buffer.
count_moved     tfr     x,d
                subd    R$X,u
                cmpd    R$Y,u
                rts

end_transfer    bsr     count_moved
                std     R$Y,u
                clrb
                rts

* I$Write
call_write      bsr     begin_transfer
loop@           bsr     count_moved
                bhs     end_transfer
                lbsr    peek
                bsr     show
                bra     loop@

* I$WritLn: stops after a carriage return.
call_write_line bsr     begin_transfer
loop@           bsr     count_moved
                bhs     end_transfer
                lbsr    peek
                bsr     show_in_line
                cmpa    #C$CR
                bne     loop@
                bra     end_transfer

* I$Read: takes keys as they come, up to the end of a line.
call_read       bsr     begin_transfer
loop@           bsr     count_moved
                bhs     end_transfer
                bsr     take_input
                bcs     done@
                lbsr    poke
                bsr     echo_key
                cmpa    ConsolePath+PD.EOR
                bne     loop@
                bra     end_transfer
done@           rts

* As take_key, but it also fails if the end-of-input key comes first.
take_input      lbsr    take_key
                bcs     done@
                cmpx    R$X,u
                bne     key@
                cmpa    ConsolePath+PD.EOF
                bne     key@
                comb
                ldb     #E$EOF
                rts
key@            clrb
done@           rts

* I$ReadLn: lets the line be edited until Enter, for which it keeps the last byte of the buffer.
call_read_line  bsr     begin_transfer
                bsr     count_moved
                bhs     end_transfer
loop@           bsr     take_input
                bcs     fail@
                cmpa    ConsolePath+PD.EOR
                beq     enter@
                cmpa    ConsolePath+PD.BSP
                beq     back@
                cmpa    ConsolePath+PD.DEL
                beq     cancel@
                cmpa    #C$SPAC
                blo     loop@
                pshs    a,x
                leax    1,x
                bsr     count_moved
                puls    a,x
                bhs     loop@
                lbsr    poke
                lbsr    echo_key
                bra     loop@
back@           bsr     rub_out
                bra     loop@
cancel@         bsr     rub_out_line
                bra     loop@
enter@          lbsr    poke
                lbsr    echo_key
                lbra    end_transfer
fail@           bsr     rub_out_line
                clr     R$Y,u
                clr     R$Y+1,u
                coma
                rts

* Takes back the last character, if there is one. Keeps B.
rub_out         cmpx    R$X,u
                beq     done@
                leax    -1,x
                lda     #Backspace
                lbsr    echo_key
                lda     #C$SPAC
                lbsr    echo_key
                lda     #Backspace
                lbsr    echo_key
done@           rts

rub_out_line    bsr     rub_out
                cmpx    R$X,u
                bne     rub_out_line
                rts
