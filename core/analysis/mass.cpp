#include "mortise/analysis/mass.h"

#include "mortise/jobs/parallel.h"

#include <unordered_map>

namespace mortise {
namespace {

Bulk bulk_of(const SolvedScene::Solid& solid, double distance) {
    const Boundary& boundary = *solid.boundary;
    Bulk bulk{moments_of(boundary)};
    for (std::size_t triangle = 0; triangle < boundary.triangles.size(); ++triangle) {
        const double area = area_normal(corners_of(boundary, triangle)).norm() / 2;
        bulk.area += area;
        // Welding may have moved any face by the distance tolerance.
        bulk.volume_error += area * (solid.chording[boundary.face_of[triangle]].sag + distance);
    }
    return bulk;
}

void add(Weighed& assembly, const Weighed& part) {
    assembly.bulk += part.bulk;
    assembly.mass += part.mass;
    assembly.regions += part.regions;
    assembly.without_density += part.without_density;
}

} // namespace

Bulk& Bulk::operator+=(const Bulk& other) {
    volume += other.volume;
    area += other.area;
    volume_error += other.volume_error;
    return *this;
}

std::vector<Bulk> bulk_from_boundaries(const SolvedScene& solved) {
    std::vector<Bulk> shared(solved.solids.size());
    for_each_index(shared.size(), 8, [&](std::size_t i) {
        shared[i] = bulk_of(solved.solids[i], solved.options.tolerance.distance);
    });
    std::vector<Bulk> bulks(solved.solid_of.size());
    for (std::size_t region = 0; region < bulks.size(); ++region) {
        if (solved.solid_of[region] == no_index) continue;
        Bulk& bulk = bulks[region] = shared[solved.solid_of[region]];
        bulk.volume = bulk.volume.moved(solved.scene.regions[region].world_from_region);
    }
    return bulks;
}

std::vector<Weighed> weigh(const Scene& scene, std::span<const Bulk> bulks,
                           const DensityTable& densities) {
    std::vector<Weighed> list(1);
    std::unordered_map<std::string_view, std::size_t> assemblies{{"", 0}};
    std::size_t tops = 0;
    for (Index index = 0; index < bulks.size(); ++index) {
        const RegionInstance& region = scene.regions[index];
        const std::optional<double> density = effective_density(densities, region.properties);
        const Weighed part{.path = region.path,
                           .region = index,
                           .bulk = bulks[index],
                           .mass = bulks[index].volume.scaled(density.value_or(0)),
                           .regions = 1,
                           .without_density = density ? 0U : 1U};
        const std::string_view path = region.path;
        for (std::size_t end = 0; end != std::string::npos; end = path.find('/', end + 1)) {
            const auto [entry, is_new] = assemblies.try_emplace(path.substr(0, end), list.size());
            if (is_new) list.push_back({std::string(entry->first)});
            if (is_new && entry->first.rfind('/') == 0) ++tops;
            add(list[entry->second], part);
        }
        if (path.rfind('/') == 0) ++tops;
        list.push_back(part);
    }
    if (tops == 1) list.erase(list.begin());
    return list;
}

} // namespace mortise
