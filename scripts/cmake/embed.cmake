# orb_embed(TARGET GLOB...) makes a library that holds the matching files, for
# decoders/support/embedded.h. The assembler includes them, which is far quicker than C arrays.
function(orb_embed target)
  file(GLOB_RECURSE paths CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
  list(SORT paths)
  set(blobs "")
  set(rows "")
  set(inputs "")
  set(index 0)
  foreach(path IN LISTS paths)
    set(input ${PROJECT_SOURCE_DIR}/${path})
    set(name orb_blob_${index})
    string(APPEND blobs
           "__asm__(\".pushsection .rodata\\n${name}: .incbin \\\"${input}\\\"\\n"
           "${name}_end: .byte 0\\n.popsection\");\n"
           "__attribute__((visibility(\"hidden\"))) extern const char ${name}[], ${name}_end[];\n")
    string(APPEND rows "    {\"${path}\", ${name}, ${name}_end},\n")
    list(APPEND inputs ${input})
    math(EXPR index "${index} + 1")
  endforeach()
  set(source ${PROJECT_BINARY_DIR}/${target}.c)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT
       "#include \"decoders/support/embedded.h\"\n@blobs@const OrbEmbeddedFile orb_embedded_files[] = {\n@rows@    {0},\n};\n")
  set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS "${inputs}")
  add_library(${target} STATIC ${source})
  set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
endfunction()
