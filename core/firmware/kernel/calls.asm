* System calls. A process makes one with SWI2 and a code byte.
*
* The kernel runs with interrupts masked, but for the idle loop and while it writes to the screen.
* Each `call_` routine gets the caller's registers at U and its descriptor at X, and may change any
* register. It fails, as most routines here do, by setting the carry with an error code in B.

IOEntry         equ     $7F             ; the entry of CallTable for every I$ call

* From the gate, with S still the process's own, where the CPU has stacked its registers.
system_call     ldx     D.Proc
                sts     P$SP,x
                leas    P$Size-R$Size,x
                bsr     enter_system_state
                leay    P$DATImg,x
                ldx     P$SP,x
                leau    ,s
                ldd     #R$Size
                lbsr    copy_in
                ldx     R$PC,u
                lbsr    peek
                stx     R$PC,u          ; the process goes on after the code byte
                bsr     run_call
                ldx     D.Proc
                ldu     P$SP,x
                leay    P$DATImg,x
                leax    ,s
                ldd     #R$Size
                lbsr    copy_out
                lbra    leave_system_state

* From the gate, when the kernel makes a call itself. It does so to send a signal or end a process,
* since a debugger that follows the calls would not otherwise know.
kernel_call     leau    ,s
                ldx     R$PC,u
                lda     ,x+
                stx     R$PC,u
                bsr     run_call
                rti

* Runs call A for the registers at U, and leaves any error in them.
run_call        pshs    u
                bsr     jump_to_call
                puls    u
                lda     R$CC,u          ; none of this changes the carry
                anda    #^Carry
                bcc     done@
                ora     #Carry
                stb     R$B,u
done@           sta     R$CC,u
                rts

jump_to_call    tfr     a,b
                tstb
                bpl     find@
                ldb     #IOEntry
                bra     go@
find@           cmpb    #IOEntry
                beq     unknown_call
go@             lslb
                ldx     D.UsrDis
                abx
                ldy     ,x
                beq     unknown_call
                ldx     D.Proc
                jmp     ,y

unknown_call    comb
                ldb     #E$UnkSvc
                rts

* X is the current process.
enter_system_state
                lda     P$State,x
                ora     #SysState
                sta     P$State,x
use_kernel_handlers
                ldd     D.SysIRQ
                std     D.IRQ
                ldd     D.SysSvc
                std     D.SWI2
                rts

* SWI and SWI3 mean nothing here, and end the process that runs them.
stray_swi       ldx     D.Proc
                sts     P$SP,x
                ldb     #E$ISWI

* Ends the current process, X, with status B.
end_process     leas    P$Size-R$Size,x
                pshs    b
                bsr     enter_system_state
                puls    b
                os9     F$Exit

set_calls       leax    calls,pcr
                ldy     #CallTable
loop@           ldd     ,x++
                bmi     done@
                lslb
                ldu     ,x++
                leau    KernelBase,u
                stu     d,y
                bra     loop@
done@           rts

calls           fdb     F$Link,call_link
                fdb     F$UnLink,call_unlink
                fdb     F$Fork,call_fork
                fdb     F$Wait,call_wait
                fdb     F$Chain,call_chain
                fdb     F$Exit,call_exit
                fdb     F$Mem,call_memory
                fdb     F$Send,call_send
                fdb     F$Icpt,call_intercept
                fdb     F$Sleep,call_sleep
                fdb     F$ID,call_id
                fdb     F$SPrior,call_set_priority
                fdb     F$Time,call_time
                fdb     F$STime,call_set_time
                fdb     F$GPrDsc,call_get_descriptor
                fdb     F$GBlkMp,call_get_block_map
                fdb     F$GModDr,call_get_directory
                fdb     F$CpyMem,call_copy_memory
                fdb     F$UnLoad,call_unload
                fdb     IOEntry,call_io
                fdb     -1
