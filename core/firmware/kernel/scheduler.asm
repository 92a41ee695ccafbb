* Choosing which process runs.
*
* The running process is on no queue. The active queue is in order of age: a process joins it with
* its priority as its age, and grows older each time that another joins, so that none starves.

SliceTicks      equ     2
UsualPriority   equ     128

* Puts process X on the active queue. Keeps X, Y and U.
activate        pshs    y,u
                lda     P$Prior,x
                sta     P$Age,x
                ldu     #D.AProcQ-P$Queue       ; the last process that stays in front of X
                leay    ,u
loop@           ldy     P$Queue,y
                beq     insert@
                inc     P$Age,y
                bne     compare@
                dec     P$Age,y         ; age stops at 255
compare@        cmpa    P$Age,y
                bhi     loop@
                leau    ,y
                bra     loop@
insert@         ldd     P$Queue,u
                std     P$Queue,x
                stx     P$Queue,u
                puls    y,u,pc

* Makes process X active if it is asleep or waiting. Keeps X, Y and U.
wake            pshs    y
                ldy     #D.SProcQ-P$Queue
                bsr     dequeue
                bcc     found@
                ldy     #D.WProcQ-P$Queue
                bsr     dequeue
                bcs     done@
found@          lda     P$State,x
                anda    #^TimSleep
                sta     P$State,x
                clr     wants_key,x
                bsr     activate
done@           puls    y,pc

* Takes process X off the queue that follows Y. Sets the carry if it is not there.
dequeue         cmpx    P$Queue,y
                beq     found@
                ldy     P$Queue,y
                bne     dequeue
                comb
                rts
found@          ldd     P$Queue,x
                std     P$Queue,y
                rts

* These three put the current process aside, and return when it next runs. They keep Y and U, and
* leave its descriptor in X.
yield           ldx     D.Proc
                bsr     activate
                bra     suspend

wait_for_child  ldx     D.Proc
                ldd     D.WProcQ
                stx     D.WProcQ
                bra     join_queue

fall_asleep     ldx     D.Proc
                ldd     D.SProcQ
                stx     D.SProcQ
join_queue      std     P$Queue,x

* With the return address, this makes a frame for RTI. Its D keeps the process's own stack pointer.
suspend         ldd     P$SP,x
                orcc    #Entire
                pshs    cc,d,dp,x,y,u
                sts     P$SP,x

* Runs the oldest active process, or waits until there is one. It never returns.
dispatch        ldx     D.SysPrc
                stx     D.Proc
                lds     D.SysStk
choose          ldx     D.AProcQ
                beq     idle
                ldd     P$Queue,x
                std     D.AProcQ
                stx     D.Proc
                lda     D.TSlice
                sta     D.Slice
                lda     P$State,x
                anda    #^TimOut
                sta     P$State,x
                bpl     resume_process  ; not SysState: a tick took the CPU from it
                lds     P$SP,x
                ldd     R$D,s
                std     P$SP,x
                rti

idle            cwai    #^IntMasks
                orcc    #IntMasks
                bra     choose

* From the gate, when a tick finds the kernel running.
system_interrupt
                lbsr    tick
                rti

* From the gate, when a tick finds a process running its own code.
user_interrupt  ldx     D.Proc
                sts     P$SP,x
                lds     D.SysStk
                lbsr    use_kernel_handlers
                lbsr    tick

* Goes back to the current process's own code, whose registers are at its P$SP.
leave_system_state
                lds     D.SysStk
                ldx     D.Proc
                lda     P$State,x
                anda    #^SysState
                sta     P$State,x
                bita    #TimOut
                beq     resume_process
                lbsr    activate
                bra     dispatch

resume_process  lbsr    deliver_signal
                lbcs    end_process
                lda     P$State,x
                bita    #ImgChg
                bne     load@
                cmpx    map_owner
                beq     go@
load@           anda    #^ImgChg
                sta     P$State,x
                ldy     map_owner
                beq     own@
                clr     P$Task,y
own@            stx     map_owner
                lda     #UserTask
                sta     P$Task,x
                leay    P$DATImg,x
                jsr     load_user_map
go@             ldd     D.UsrIRQ
                std     D.IRQ
                ldd     D.UsrSvc
                std     D.SWI2
                ldu     P$SP,x
                jmp     exit_gate

* F$Sleep: X is a number of ticks. 0 is until a signal, and 1 gives up the rest of the time slice.
* Returns in X the ticks that were left.
call_sleep      lbsr    check_signal
                bcs     done@
                ldd     R$X,u
                beq     sleep@
                subd    #1
                bne     timed@
                std     R$X,u
                lbsr    yield
                bra     done@
timed@          lda     P$State,x
                ora     #TimSleep
                sta     P$State,x
sleep@          lbsr    fall_asleep
done@           clrb
                rts

* Counts down each timed sleeper's X, in the registers at the top of its descriptor.
count_sleepers  ldx     D.SProcQ
                beq     done@
loop@           ldu     P$Queue,x
                lda     P$State,x
                bita    #TimSleep
                beq     next@
                ldd     P$Size-R$Size+R$X,x
                subd    #1
                std     P$Size-R$Size+R$X,x
                bne     next@
                lbsr    wake
next@           leax    ,u
                bne     loop@
done@           rts

* F$SPrior: gives process A the priority B.
call_set_priority
                lda     R$A,u
                lbsr    find_process
                bcs     done@
                lda     R$B,u
                sta     P$Prior,x
done@           rts
