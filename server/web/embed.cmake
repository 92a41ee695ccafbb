# A script that writes the FILES of FOLDER into OUTPUT, as the table that page_files.c includes.
set(arrays "/* Generated from the files in client/web. */\n")
set(rows "")
set(index 0)
foreach(file ${FILES})
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  file(RELATIVE_PATH path ${FOLDER} ${file})
  # The zero at the end lets a file be empty.
  string(APPEND arrays "static const uint8_t file_${index}[] = {${bytes}0};\n")
  string(APPEND rows "    {\"/${path}\", file_${index}, sizeof file_${index} - 1},\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${OUTPUT} "${arrays}static const struct page_file page_files[] = {\n${rows}};\n")
