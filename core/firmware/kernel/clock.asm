* The tick, which comes with each frame of the picture, and the time of day.

tick            lbsr    acknowledge_tick
                bsr     count_time
                lbsr    count_sleepers
                lbsr    poll_keyboard
                lbsr    poll_mailbox
                dec     D.Slice
                bne     done@
                inc     D.Slice
                ldx     D.Proc
                cmpx    D.SysPrc
                beq     done@
                lda     P$State,x       ; it loses the CPU on its way out of the kernel
                ora     #TimOut
                sta     P$State,x
done@           rts

count_time      dec     D.Tick
                bne     done@
                lda     #TicksPerSecond
                sta     D.Tick
                ldx     #D.Sec
                ldd     #59*256+0
                bsr     count_field
                bcc     done@
                bsr     count_field
                bcc     done@
                lda     #23
                bsr     count_field
                bcc     done@
                bsr     days_in_month
                ldb     #1
                bsr     count_field
                bcc     done@
                lda     #12
                bsr     count_field
                bcc     done@
                inc     D.Year
done@           rts

* Counts the field at X from B up to A. If it wraps, sets the carry and steps X to the next field.
count_field     inc     ,x
                cmpa    ,x
                bhs     done@
                stb     ,x
                leax    -1,x
done@           rts

* Returns them in A. Keeps X.
days_in_month   leay    month_lengths-1,pcr
                ldb     D.Month
                lda     b,y
                cmpb    #2
                bne     done@
                ldb     D.Year
                bitb    #3              ; right from 1901 to 2099
                bne     done@
                inca
done@           rts

month_lengths   fcb     31,28,31,30,31,30,31,31,30,31,30,31

* F$Time: puts the year, month, day, hour, minute and second at X.
call_time       ldd     #D.Tick-D.Time
                ldx     #D.Time
                lbra    give_table

* F$STime: sets them from X.
call_set_time   leay    P$DATImg,x
                ldx     R$X,u
                ldu     #D.Time
                ldd     #D.Tick-D.Time
                lbsr    copy_in
                clrb
                rts
