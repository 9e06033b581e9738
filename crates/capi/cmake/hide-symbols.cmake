# Makes the archive OUTPUT from Rust's archive INPUT, with no global symbol but streamcode_*.
#
#   cmake -DLINKER=ld -DOBJCOPY=objcopy -DAR=ar -DINPUT=... -DOUTPUT=... -P hide-symbols.cmake
cmake_minimum_required(VERSION 3.19)

function(run)
    execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

# The linker takes only the members that the header's names need, and joins them into one object.
# Each function keeps its own section, so --gc-sections still leaves out what a program never calls.
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/../include/streamcode.h lines REGEX "^[a-z]")
string(REGEX MATCHALL "streamcode_[a-z0-9_]+" roots "${lines}")
list(REMOVE_DUPLICATES roots)
list(TRANSFORM roots PREPEND --undefined=)
set(object ${OUTPUT}.o)
run(${LINKER} --relocatable --unique --force-group-allocation ${roots} ${INPUT} -o ${object})

# Embedded bitcode would lead a linker plug-in back to the old symbols.
run(${OBJCOPY} --wildcard --keep-global-symbol=streamcode_*
    --remove-section=.llvmbc --remove-section=.llvmcmd ${object})
file(REMOVE ${OUTPUT})
run(${AR} crs ${OUTPUT} ${object})
file(REMOVE ${object})
