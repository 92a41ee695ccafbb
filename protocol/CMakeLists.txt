# Writes ${header}, in which each AREA.c below FOLDER is a line `${macro}(AREA)`. A table of commands
# or methods is thereby registered by its file alone.
function(draig_list_areas folder macro header)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.c)
  list(TRANSFORM files REPLACE ".*/" "")
  list(SORT files)
  set(lines "/* Generated from the file names in ${folder}/. */\n")
  foreach(file ${files})
    get_filename_component(area ${file} NAME_WE)
    string(APPEND lines "${macro}(${area})\n")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${header} CONTENT "${lines}")
endfunction()

draig_list_areas(commands COMMAND_GROUP protocol/command_groups.inc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(draig_protocol STATIC ${sources})
target_include_directories(draig_protocol PUBLIC ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(draig_protocol PUBLIC draig_base PkgConfig::CJSON m)
