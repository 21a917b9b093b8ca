add_library(fuzz_targets STATIC seeds.cpp targets.cpp)
target_link_libraries(fuzz_targets PUBLIC mortise_commands primitive_support)
mortise_compile_as(fuzz_targets tests)
set_source_files_properties(seeds.cpp PROPERTIES
    COMPILE_DEFINITIONS MORTISE_RESOURCES="${PROJECT_SOURCE_DIR}/resources")

mortise_test(fuzz SOURCES targets_test.cpp LIBRARIES fuzz_targets)

# Compiled by every preset, so that it cannot rot, but only Clang has a libFuzzer to link it to.
add_library(fuzz_entry OBJECT fuzzer.cpp)
target_link_libraries(fuzz_entry PUBLIC fuzz_targets TBB::tbb)
if(MORTISE_SANITIZE MATCHES fuzzer)
    add_executable(fuzzer)
    target_link_libraries(fuzzer PRIVATE fuzz_entry)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
