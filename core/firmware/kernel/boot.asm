* Start-up. The loader has cleared the system's RAM and filled in the block map and D.BlkMap. It
* has left no stack, and the machine's own `map_system` comes back to `boot_mapped`.

boot            orcc    #IntMasks
                lbra    map_system
boot_mapped     lds     #InterruptStack
                bsr     set_globals
                lbsr    set_calls
                bsr     mark_pages
                bsr     make_system_process
                ldx     #KernelBase
                bsr     list_group
                ldx     #ProgramBase
                bsr     list_group
                lbsr    start_hardware
                lbsr    open_console

                leas    -R$Size,s       ; what F$Fork would be given
                leau    ,s
                clra
                clrb
                std     R$D,u
                std     R$Y,u
                ldx     #InitBase+first_program
                stx     R$X,u
                lbsr    call_fork
                lbra    dispatch

set_globals     leax    first_values,pcr
loop@           ldu     ,x++
                beq     done@
                ldd     ,x++
                std     ,u
                bra     loop@
done@           rts

* The pages of the system's map are all taken: it has no memory to hand out.
mark_pages      ldx     #PageMap
                lda     #RAMinUse
loop@           sta     ,x+
                cmpx    #PageMap+256
                blo     loop@
                rts

* Process 1 never runs. It stands for the kernel, and is current whenever no other is.
make_system_process
                leax    system_blocks,pcr
                ldu     #SystemProcess+P$DATImg
loop@           ldd     ,x++
                std     ,u++
                cmpu    #SystemProcess+P$DATImg+ImageSize
                blo     loop@
                rts

* Enters in the directory each module of the group at X in the system's map.
list_group      pshs    x
loop@           ldd     ,x
                cmpd    #ModuleSync
                bne     done@
                pshs    x
                lda     2,s
                lbsr    image_offset
                ldy     #SystemProcess+P$DATImg
                leay    a,y
                ldd     ,s
                subd    2,s
                tfr     d,x
                ldd     #GroupSize
                lbsr    add_module
                puls    x
                cmpx    #KernelBase
                blo     next@
                inc     MD$Link+1,u     ; the system is using its own modules
next@           ldd     M$Size,x
                leax    d,x
                bra     loop@
done@           puls    x,pc

* Addresses, each with the word that goes there.
first_values    fdb     D.Tasks,Tasks
                fdb     Tasks,$0101
                fdb     D.Year,100*256+1        ; 1 January 2000
                fdb     D.Day,1*256
                fdb     D.Sec,TicksPerSecond
                fdb     D.Slice,SliceTicks*256+SliceTicks
                fdb     D.ModDir,Directory
                fdb     D.ModDir+2,DirectoryEnd
                fdb     D.ModEnd,Directory
                fdb     D.ModDAT,DirectoryEnd
                fdb     D.PrcDBT,ProcessTable
                fdb     ProcessTable,SystemProcess+SystemProcess/256
                fdb     SystemProcess+P$ID,1*256
                fdb     SystemProcess+P$Task,SystemTask*256
                fdb     SystemProcess+P$Prior,UsualPriority*256+UsualPriority
                fdb     SystemProcess+P$State,SysState*256
                fdb     D.SysPrc,SystemProcess
                fdb     D.Proc,SystemProcess
                fdb     D.SysDAT,SystemProcess+P$DATImg
                fdb     D.SysMem,PageMap
                fdb     D.SysStk,InterruptStack
                fdb     D.SysTsk,SystemTask*256
                fdb     D.DevTbl,DeviceTable
                fdb     D.PolTbl,PollingTable
                fdb     D.PthDBT,PathTable
                fdb     D.SysDis,CallTable
                fdb     D.UsrDis,CallTable
                fdb     D.SysIRQ,KernelBase+system_interrupt
                fdb     D.UsrIRQ,KernelBase+user_interrupt
                fdb     D.IRQ,KernelBase+system_interrupt
                fdb     D.UsrSvc,KernelBase+system_call
                fdb     D.SysSvc,KernelBase+kernel_call
                fdb     D.SWI2,KernelBase+kernel_call
                fdb     D.SWI,KernelBase+stray_swi
                fdb     D.SWI3,KernelBase+stray_swi
                fdb     D.Init,InitBase
                fdb     0
