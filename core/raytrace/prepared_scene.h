#pragma once

#include "mortise/model/scene.h"
#include "mortise/raytrace/shapes/frame.h"
#include "mortise/raytrace/terms.h"

namespace mortise {

/// What all the instances of a region share.
struct PreparedTree {
    std::vector<RayShapePtr> shapes; ///< for each leaf; null for the empty set
    std::vector<Term> terms;
};

/// Moves every ray sideways by a few hundred units of rounding, always the same way. One that was
/// aimed to lie in a face, or to go through an edge, is then clearly on one side of it, and on the
/// same side for all the solids that share it.
struct Sidestep {
    /// In no plane that a model is likely to have.
    static Vec3 way() { return {0.4813718, 0.7390851, 0.3183099}; }
    static constexpr double share = 0x1p-43; ///< of the coordinates' size
    static constexpr double longest = 1e-6;

    double scene_size = 0;

    Ray operator()(const Ray& ray) const {
        const double length = std::min(share * (scene_size + ray.origin.lpNorm<1>()), longest);
        return {ray.origin + length * (way() - way().dot(ray.direction) * ray.direction),
                ray.direction};
    }
};

struct PreparedScene {
    struct Region {
        const PreparedTree* tree;
        const Frame* frame; ///< null if it is the world's
        Index rank;         ///< the lowest wins an overlap: its index, with air after all the rest
    };
    /// One term of one region.
    struct Item {
        const Term* term;
        const Frame* frame;
        Index region;
    };

    PreparedScene(Scene expanded, double distance_tolerance, const Progress& progress);

    /// Shots look this far back, to see what ends or begins at their origin.
    double just_behind() const { return -2 * tolerance; }

    Index region_of_rank(Index rank) const {
        return rank < regions.size() ? rank : rank - regions.size();
    }

    Scene scene;
    double tolerance;
    Sidestep sidestep;
    std::vector<PreparedTree> trees;
    std::vector<Frame> frames;
    std::vector<Region> regions;
    std::vector<Item> items;
    Hierarchy items_by_place;
    double median_item_size = unreached;
};

} // namespace mortise
