* The Color Computer 3's maps, picture and tick, all of which are the GIME's.

system_blocks   fdb     0,1,UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot,ProgramBlock,KernelBlock

empty_image     fdb     UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot
                fdb     UnusedSlot,UnusedSlot,UnusedSlot,UnusedSlot

* There is no stack yet.
map_system      leax    system_blocks,pcr
                ldu     #SystemMap
loop@           ldd     ,x++
                stb     ,u+
                cmpu    #UserMap
                blo     loop@
                clr     Init1
                lda     #%01101100      ; mapping, interrupts, and $FE00-$FEFF the same in all maps
                sta     Init0
                lbra    boot_mapped

start_hardware  sta     FastClock
                leax    video_registers,pcr
                ldu     #VideoMode
video@          ldd     ,x++
                std     ,u++
                cmpu    #SystemMap
                blo     video@
                ldu     #Palette
palette@        lda     ,x+
                sta     8,u             ; the ink's colours are the same as the paper's
                sta     ,u+
                cmpu    #Palette+8
                blo     palette@
                lda     #%00001000      ; the vertical border
                sta     IRQEnable
acknowledge_tick
                lda     IRQEnable
                rts

video_registers fcb     %00000011       ; text, 8 lines to a row
                fcb     %00110101       ; 200 lines, 80 columns, attributes
                fcb     0,0,0           ; border, bank, fine scroll
                fdb     Screen/8
                fcb     0
                fcb     0,36,18,54,9,45,27,63   ; bits 0-2 of a colour are red, green, blue
