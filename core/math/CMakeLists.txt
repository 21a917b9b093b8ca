pkg_check_modules(gmp REQUIRED IMPORTED_TARGET GLOBAL gmp)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)

mortise_layer(math
    SOURCES dyadic.cpp predicates.cpp proximity.cpp byte_text.cpp bytes.cpp text.cpp hash.cpp transform.cpp
        bernstein.cpp roots.cpp
    PUBLIC Eigen3::Eigen fmt::fmt
    PRIVATE PkgConfig::gmp PkgConfig::xxhash)
