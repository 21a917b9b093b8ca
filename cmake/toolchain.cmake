set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_compile_options(-Wall -Wextra -Werror -fPIC)
# The error bounds of the exact predicates hold only if each operation rounds as it is written.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-semantic-interposition)

if(MORTISE_SANITIZE)
    add_compile_options(-fsanitize=${MORTISE_SANITIZE} -fno-sanitize-recover=all -g1 -O1 -UNDEBUG)
    add_link_options(-fsanitize=${MORTISE_SANITIZE})
endif()

find_program(CCACHE ccache)
if(CCACHE)
    # Relative paths let every checkout share one cache.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_INODECACHE=1 ${CCACHE})
    add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
endif()
find_program(MOLD mold)
if(MOLD)
    add_link_options(-fuse-ld=mold)
endif()
