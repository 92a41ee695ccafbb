* The system's memory and its tables. Every name with a dot or a dollar sign is at the offset
* where OS-9 Level 2 has it, so that programs and debuggers written for that find what they expect.

* The system's map. The first 16 KB are the first 16 KB of physical memory.
Tasks           equ     $0100           ; a byte for each hardware map, set while it is in use
DeviceTable     equ     $0120
PollingTable    equ     $0130
ConsoleStatics  equ     $0140
BlockMap        equ     $0200           ; a byte for each physical block; the loader fills it in
PathTable       equ     $0300
ConsolePath     equ     $0340           ; the descriptor of path 1, which is the only one
WantedName      equ     $0380           ; two module names being compared
FoundName       equ     $03A0
ScratchImage    equ     $03C0
CallTable       equ     $0400
ProcessTable    equ     $0500           ; by process ID, the page of its descriptor
SystemProcess   equ     $0600
InterruptStack  equ     $0800           ; grows down into the system's descriptor
PageMap         equ     $0800           ; a byte for each page of the system's map
Mailbox         equ     $0900           ; requests from the debugger: see mailbox.asm
Directory       equ     $0A00           ; module entries grow up, and their DAT images down
DirectoryEnd    equ     $1000
Screen          equ     $1000
Descriptors     equ     $2000           ; of processes FirstID to LastID
ScratchProcess  equ     $3E00
SystemRAMEnd    equ     $4000
SourceWindow    equ     $8000           ; any block can be seen through these two
TargetWindow    equ     $A000
ProgramBase     equ     $C000           ; the built-in programs
KernelBase      equ     $E000           ; the system's modules; no process gets addresses from here

FirstID         equ     2
LastID          equ     FirstID+(ScratchProcess-Descriptors)/P$Size-1
NameSize        equ     32
GroupSize       equ     $2000           ; of the programs, and of the system's modules

BlockPages      equ     BlockSize/256
ImageSize       equ     2*$10000/BlockSize      ; a DAT image has a word for each slot of a map
UserImageSize   equ     2*KernelBase/BlockSize
MaxModules      equ     (DirectoryEnd-Directory)/(MD$ESize+ImageSize)

* Globals of this kernel's own.
                org     0
mail_head       rmb     1               ; moved by the kernel
mail_tail       rmb     1               ; moved by the debugger
mail_reader     rmb     1               ; the process that takes its command lines
source_image    rmb     2               ; for `copy`
target_image    rmb     2
map_owner       rmb     2               ; the process whose image is in the hardware

* OS-9's globals.
                org     $20
D.Tasks         rmb     4
D.Init          rmb     4
D.Time          equ     .
D.Year          rmb     1               ; since 1900
D.Month         rmb     1
D.Day           rmb     1
D.Hour          rmb     1
D.Min           rmb     1
D.Sec           rmb     1
D.Tick          rmb     1               ; ticks left in this second
D.Slice         rmb     1               ; ticks left in this time slice
D.TSlice        rmb     1
                org     $40
D.BlkMap        rmb     4               ; start and end
D.ModDir        rmb     4
D.PrcDBT        rmb     2
D.SysPrc        rmb     2
D.SysDAT        rmb     2
D.SysMem        rmb     2
D.Proc          rmb     2               ; the running process
D.AProcQ        rmb     2               ; active, waiting and sleeping processes
D.WProcQ        rmb     2
D.SProcQ        rmb     2
D.ModEnd        rmb     2
D.ModDAT        rmb     2
                org     $80
D.DevTbl        rmb     2
D.PolTbl        rmb     6
D.PthDBT        rmb     2
                org     $C0
D.SysSvc        rmb     2
D.SysDis        rmb     2
D.SysIRQ        rmb     2
D.UsrSvc        rmb     2
D.UsrDis        rmb     2
D.UsrIRQ        rmb     2
D.SysStk        rmb     4
D.SysTsk        rmb     1
                org     $F2
D.SWI3          rmb     2               ; where the gates go
D.SWI2          rmb     4
D.IRQ           rmb     2
D.SWI           rmb     2

* The block map.
RAMinUse        equ     $01
ModBlock        equ     $02
NotRAM          equ     $80

* A process descriptor.
                org     0
P$ID            rmb     1
P$PID           rmb     1               ; parent
P$SID           rmb     1               ; next sibling
P$CID           rmb     1               ; first child
P$SP            rmb     2
P$Task          rmb     1
P$PagCnt        rmb     1               ; the size of the data area
P$User          rmb     2
P$Prior         rmb     1
P$Age           rmb     1
P$State         rmb     1
P$Queue         rmb     4
P$PModul        rmb     8
P$Signal        rmb     1               ; in a dead process, the exit status
P$SigVec        rmb     2
P$SigDat        rmb     3
wants_key       rmb     1               ; ours: it sleeps until a key is pressed
                org     $30
P$Path          rmb     16
P$DATImg        rmb     64
P$Links         rmb     32              ; by slot, the links to the modules that start there
P$Size          equ     $200            ; the rest is its stack while it is in the kernel

SysState        equ     $80
TimSleep        equ     $40
TimOut          equ     $20
ImgChg          equ     $10
Condem          equ     $02
Dead            equ     $01

* Registers, as an interrupt stacks them.
                org     0
R$CC            rmb     1
R$D             equ     .
R$A             rmb     1
R$B             rmb     1
R$DP            rmb     1
R$X             rmb     2
R$Y             rmb     2
R$U             rmb     2
R$PC            rmb     2
R$Size          equ     .

Entire          equ     $80
IntMasks        equ     $50
Carry           equ     $01

* A module's header, and its entry in the directory.
ModuleSync      equ     $87CD
M$Size          equ     2
M$Name          equ     4
M$Type          equ     6
M$Exec          equ     9
M$Mem           equ     11
                org     0
MD$MPDAT        rmb     2               ; the DAT image of the blocks that hold it; 0 if unused
MD$MBSiz        rmb     2
MD$MPtr         rmb     2               ; its offset in them
MD$Link         rmb     2
MD$ESize        equ     .

* An entry of the device table, and the entry points of a driver.
                org     0
V$DRIV          rmb     2
V$STAT          rmb     2
V$DESC          rmb     2
V$FMGR          rmb     2
V$USRS          rmb     1
D$INIT          equ     0
D$READ          equ     3
D$WRIT          equ     6

* A path descriptor. From PD.OPT on, it starts as a copy of the device descriptor's options.
PD.PD           equ     $00
PD.MOD          equ     $01
PD.CNT          equ     $02
PD.DEV          equ     $03
PD.OPT          equ     $20
PD.EKO          equ     $24             ; echo
PD.ALF          equ     $25             ; line feed after carriage return
PD.BSP          equ     $29             ; the keys that rub out a character and a line
PD.DEL          equ     $2A
PD.EOR          equ     $2B             ; ... that end a line and the input
PD.EOF          equ     $2C
PD.INT          equ     $30             ; ... that send S$Intrpt and S$Abort
PD.QUT          equ     $31
OptionsSize     equ     32

* The console's own variables.
KeyBufferSize   equ     128             ; a power of two
                org     ConsoleStatics
                rmb     3
last_reader     rmb     3               ; OS-9's V.LPRC: the process that gets the keys' signals
cursor          rmb     2
column          rmb     1
held_key        rmb     1
key_head        rmb     1
key_tail        rmb     1
key_buffer      rmb     KeyBufferSize

Columns         equ     80
Rows            equ     25
Backspace       equ     $08

                use     ../mail.asm
