#pragma once

// BRL-CAD's version 5 binary format, which is Mortise's own.

#include "mortise/io/collector.h"
#include "mortise/jobs/progress.h"

#include <string>
#include <string_view>

namespace mortise {

/// The object that a file begins with.
inline constexpr std::string_view v5_header{"\x76\x01\0\0\0\0\x01\x35", 8};

/// Reads a run of objects. Throws Error if they cannot be told apart; what is wrong within one
/// becomes its Body::damage.
void read_v5(const SharedBytes& content, Collector& collector,
             const Progress& progress = Progress::unwatched());

/// What `stored` holds, or else the damage. It keeps the bytes either way.
Body decode_body(TypeCode code, SharedBytes stored);

/// The whole object as a file holds it: the very bytes that were read, if it has not changed.
std::string encode_object(const Object& object);

} // namespace mortise
