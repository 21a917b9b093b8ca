#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/raytrace/image_rows.h"
#include "mortise/raytrace/picture_options.h"

#include <functional>
#include <vector>

namespace mortise {

class LitScene;

/// Traces a picture on all threads, and hands each row once to `deliver`: from any of the threads,
/// in any order. The result does not depend on their number.
///
/// Advances `progress` by picture_steps(), which the caller has it expect. Throws Cancelled.
void trace_picture(const LitScene& scene, const Viewpoint& viewpoint, const PictureOptions& options,
                   Progress& progress, const std::function<void(const ImageRows&)>& deliver);

/// In proportion to the work.
std::uint64_t picture_steps(const PictureOptions& options);

/// Ever finer pictures of the same view, to be shown in turn. The last is the one asked for.
std::vector<PictureOptions> refinements(const PictureOptions& options);

} // namespace mortise
