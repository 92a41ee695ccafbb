* The Dragon 128's maps, picture and tick.

system_blocks   fdb     0,1,2,3
                fdb     UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot
                fdb     UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot
                fdb     ProgramBlock,ProgramBlock+1,KernelBlock,KernelBlock+1

* Interrupts do not change the task, so every map ends with the block that holds the gates.
empty_image     fdb     UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot
                fdb     UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot
                fdb     UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot
                fdb     KernelBlock+1

* There is no RAM until mapping is on. Both tasks start with the system's map.
map_system      ldx     #TaskRegister
                ldd     #$04FF
                sta     1,x
                stb     ,x              ; the pins stay high as they become outputs
                clr     1,x
                stb     ,x
                sta     1,x
                lda     #UserTask+MappingOff
task@           sta     TaskRegister
                leax    system_blocks,pcr
                ldu     #SystemMap
slot@           ldb     1,x
                leax    2,x
                stb     ,u+
                cmpu    #SystemMap+ImageSize/2
                blo     slot@
                deca
                cmpa    #SystemTask+MappingOff
                bhs     task@
                lda     #SystemTask
                sta     TaskRegister
                lbra    boot_mapped

start_hardware  leax    crtc_registers,pcr
                clra
crtc@           ldb     ,x+
                sta     CRTC
                stb     CRTC+1
                inca
                cmpa    #16
                blo     crtc@
                ldx     #VideoControl
                clr     1,x
                lda     #$FF            ; all outputs
                sta     ,x
                lda     #%00011100      ; an interrupt as CB2 rises, at the end of vertical sync
                sta     1,x
                lda     #%00101101      ; bright text at the high dot rate
                sta     ,x
acknowledge_tick
                lda     VideoControl
                rts

crtc_registers  fcb     111,Columns,90,$3A      ; a line: total, shown, sync's place and width
                fcb     30,2,Rows,27            ; a frame: rows, extra lines, shown, sync's place
                fcb     $50,9                   ; skew, and 10 lines to a row
                fcb     $20,9                   ; no cursor
                fdb     Screen/2,Screen/2
