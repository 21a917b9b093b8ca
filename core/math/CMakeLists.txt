pkg_check_modules(gmp REQUIRED IMPORTED_TARGET GLOBAL gmp)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)

mortise_layer(math
    SOURCES
        bernstein.cpp byte_text.cpp bytes.cpp dyadic.cpp hash.cpp predicates.cpp proximity.cpp
        roots.cpp text.cpp transform.cpp
    PUBLIC Eigen3::Eigen fmt::fmt
    PRIVATE PkgConfig::gmp PkgConfig::xxhash)
