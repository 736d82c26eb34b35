# Script: writes OUTPUT, the initializers of core/embedded.cpp, from the files under ROOT that the program carries.
file(GLOB_RECURSE names RELATIVE ${ROOT} ${ROOT}/glsl/*.glsl ${ROOT}/lib/*.glsl ${ROOT}/data/* ${ROOT}/web/*)
set(arrays "")
set(entries "")
set(index 0)
foreach(name IN LISTS names)
    file(READ ${ROOT}/${name} hex HEX)
    # Characters rather than one string: MSVC caps the length of a string literal.
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${hex}")
    string(APPEND arrays "constexpr char kFile${index}[] = {${bytes}0};\n")
    string(APPEND entries "    {\"${name}\", {kFile${index}, sizeof(kFile${index}) - 1}},\n")
    math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${OUTPUT} "${arrays}constexpr EmbeddedFile kFiles[] = {\n${entries}};\n")
